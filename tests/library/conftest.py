from tests.support.fixtures import folder, run  # noqa: F401
