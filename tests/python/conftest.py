import os

import pytest

# SKIP_RETURN_CODE in the top CMakeLists.txt is the same.
SKIPPED = 77


def pytest_configure(config):
    config.addinivalue_line("markers", "clients: runs only with scripts/test.sh --clients")


def pytest_runtest_setup(item):
    if item.get_closest_marker("clients") and "PBRBAKE_TEST_CLIENTS" not in os.environ:
        pytest.skip("scripts/test.sh --clients runs this")


def pytest_sessionfinish(session, exitstatus):
    """pytest exits with 0 after a skip, which CTest would report as a pass."""
    if exitstatus == 0 and "skipped" in session.config.pluginmanager.get_plugin("terminalreporter").stats:
        session.exitstatus = SKIPPED
