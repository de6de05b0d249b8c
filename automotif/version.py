"""The release number, apart so that any module and the build can read it."""

__version__ = "1.2.0"
