from tests.cli.conftest import write  # noqa: F401
