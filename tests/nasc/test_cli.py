import socket
import subprocess
import sys

from tests.support.catalogue import NASC
from tests.support.marc import record, write


def test_help_imports_no_machinery():
    probe = "import sys, nasc.cli; nasc.cli.main(['--help'], standalone_mode=False); print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", probe], text=True).split())
    assert not loaded & {
        "flask",
        "lxml",
        "tantivy",
        "elasticsearch",
        "pyoxigraph",
        "rich",
        "indexer",
        "enrich",
    }


def test_wrong_usage_exits_with_2_and_a_failure_with_1(local):
    local.run("index", status=2)
    local.run("index", "--encoding", "klingon", "-", status=2)
    assert "no such file" in local.run("index", local.data / "absent.mrc", status=1).stderr
    assert not local.data.exists()


def test_data_may_stand_before_or_after_the_command(local, tmp_path):
    path = local.file(record("245 10 $a Oak"))
    local.run("--data", tmp_path / "elsewhere", "index", path)
    assert "Oak" in local.run("export", "--data", tmp_path / "elsewhere").stdout


def test_a_records_text_cannot_drive_the_terminal(local, tmp_path):
    path = write(tmp_path / "a\x1b[2J\nb.mrc", [record("245 10 $a Oak", "008 123456")])
    warning = local.run("index", path).stderr.splitlines()[0]
    assert r"a\x1b[2J\nb.mrc" in warning


def test_a_closed_pipe_ends_a_command_quietly(catalogue, tmp_path):
    path = write(tmp_path / "many.mrc", [record(f"245 10 $a Oak {n}", id=str(n)) for n in range(400)])
    with subprocess.Popen(
        [*NASC, "convert", path], env=catalogue.environment, stdout=-1, stderr=-1
    ) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""


def test_a_port_in_use_gets_one_line(local):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = local.run("demo", "--port", taken.getsockname()[1], status=1)
    assert done.stderr.count("\n") == 1 and "--port" in done.stderr


def test_the_demo_will_not_mix_with_a_real_catalogue(local):
    local.load(record("245 10 $a Oak"))
    assert "catalogue of its own" in local.run("demo", "--port", 0, status=1).stderr
    assert local.found("") == ["Oak"]
