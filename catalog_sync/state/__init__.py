"""The state database: links, baselines, runs, and the products that a run is working on."""
