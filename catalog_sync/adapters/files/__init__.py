"""What the platforms' file formats share: archives, tables, cells, recognition, and a file as a target."""
