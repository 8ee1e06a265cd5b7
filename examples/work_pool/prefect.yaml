name: catalog

# Where the worker finds catalog-sync.toml. CATALOG_FOLDER is read from the worker's environment.
pull:
  - prefect.deployments.steps.set_working_directory:
      directory: "{{ $CATALOG_FOLDER }}"

deployments:
  - name: move
    entrypoint: catalog_sync.flows.sync
    # Prefect stores parameters in clear, so they are names only.
    parameters:
      job: move
      config: catalog-sync.toml
    work_pool:
      name: catalog
    schedules:
      - cron: "*/15 * * * *"
    # A run that is due while the last one still runs would find nothing to do that the next will not.
    concurrency_limit:
      limit: 1
      collision_strategy: CANCEL_NEW
