"""Work on a file that needs no configuration and no state: inspecting and converting it."""
