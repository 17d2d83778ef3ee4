import os
import sys
from pathlib import Path

import pytest

import xscs


@pytest.fixture(scope="session")
def examples():
    return Path(__file__).resolve().parents[3] / "examples"


@pytest.fixture(scope="session")
def orders(examples):
    return xscs.Schema(examples / "order.xscs")


@pytest.fixture(scope="session")
def numbers():
    return xscs.Schema.from_text("element nums { (n { xs:int }*) }")


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes files below a new current folder."""
    monkeypatch.chdir(tmp_path)

    def write(name, text):
        path = Path(name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return path

    return write


@pytest.fixture(scope="session")
def spark(tmp_path_factory):
    """A cluster of two executor processes, all of it on the loopback interface."""
    import pyspark
    from pyspark.sql import SparkSession

    folder = tmp_path_factory.mktemp("spark")
    # The cluster's workers keep their files below Spark's home, and look for its jars there.
    for part in "jars", "bin", "python":
        (folder / part).symlink_to(Path(pyspark.__file__).parent / part)
    (folder / "RELEASE").touch()
    os.environ.update(
        SPARK_HOME=str(folder),
        SPARK_LOCAL_IP="127.0.0.1",
        SPARK_LOCAL_HOSTNAME="127.0.0.1",
        PYSPARK_PYTHON=sys.executable,
    )
    # A short run is over before the optimizing compiler pays off.
    java = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"
    settings = {
        "spark.master": "local-cluster[2,1,1024]",
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.driver.extraJavaOptions": java,
        "spark.executor.extraJavaOptions": java,
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.sql.execution.arrow.maxRecordsPerBatch": "3",
        "spark.sql.warehouse.dir": str(folder / "warehouse"),
    }
    session = SparkSession.builder.config(map=settings).getOrCreate()
    yield session
    session.stop()
