import pytest
from threadpoolctl import threadpool_limits

import fem  # noqa: F401 (loads the BLAS libraries that are limited below)


@pytest.fixture(autouse=True, scope="session")
def one_blas_thread():
    """Tests run side by side, and spare BLAS threads would only fight over the cores."""
    with threadpool_limits(1):
        yield
