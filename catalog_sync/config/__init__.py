"""catalog-sync.toml: connections and jobs."""
