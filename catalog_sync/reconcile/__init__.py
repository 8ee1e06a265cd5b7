"""Pure functions that decide what to write: rules, matching, fitting, merging and guards."""
