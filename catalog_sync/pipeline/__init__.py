"""The five stages of a run, free of Prefect."""
