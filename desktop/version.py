from importlib import metadata


def version() -> str:
    try:
        return metadata.version("theatreboard")
    except metadata.PackageNotFoundError:
        return "(not installed)"
