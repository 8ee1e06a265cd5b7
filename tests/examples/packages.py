def install(folder, name, adapters, version="1.0"):
    """Leave in the folder what an installer would: with it on `sys.path`, the entry points are found."""
    info = folder / f"{name.replace('-', '_')}-{version}.dist-info"
    info.mkdir(parents=True)
    (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n")
    lines = [f"{platform} = {value}" for platform, value in adapters.items()]
    (info / "entry_points.txt").write_text("\n".join(["[catalog_sync.adapters]", *lines, ""]))
