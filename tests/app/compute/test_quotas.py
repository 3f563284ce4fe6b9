"""Quotas, read from files laid out as the kernel lays them out."""

import os

import pytest

from app.compute.quotas import Quotas

MB = 2**20


@pytest.fixture
def quotas_with(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _pid: range(64), raising=False)

    def read(groups, mounts, files):
        mountinfo = [
            f"30 20 0:9 {root} {tmp_path}/{folder} rw shared:4 - {kind} cgroup rw,{controllers}"
            for root, folder, kind, controllers in mounts
        ]
        for name, text in {"cgroup": groups, "mountinfo": "\n".join(mountinfo), **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")
        return Quotas(tmp_path)

    return read


def test_version_2_takes_the_tightest_quota_on_the_way_up(quotas_with):
    files = {
        "all/pod/cpu.max": "150000 100000",
        "all/pod/memory.max": 4096 * MB,
        "all/pod/box/cpu.max": "max 100000",
        "all/pod/box/memory.max": 512 * MB,
        "all/pod/box/memory.stat": f"anon {100 * MB}\nfile {400 * MB}\nshmem {20 * MB}",
    }
    quotas = quotas_with("0::/pod/box", [("/", "all", "cgroup2", "nsdelegate")], files)
    assert (quotas.processors(), quotas.memory().mb, quotas.memory().used_mb()) == (1.5, 512, 120)


@pytest.mark.parametrize("root", ["/docker/abc", "/elsewhere"])
def test_version_1_finds_a_containers_group_at_the_top_of_its_mount(quotas_with, root):
    files = {
        "cpu/cpu.cfs_quota_us": 50000,
        "cpu/cpu.cfs_period_us": 100000,
        "memory/memory.limit_in_bytes": 1024 * MB,
        "memory/memory.stat": f"rss 0\ntotal_cache {700 * MB}\ntotal_rss {300 * MB}",
    }
    mounts = [(root, "cpu", "cgroup", "cpu,cpuacct"), (root, "memory", "cgroup", "memory")]
    quotas = quotas_with("5:cpuset:/\n4:memory:/docker/abc\n2:cpu,cpuacct:/docker/abc\n0::/", mounts, files)
    assert (quotas.processors(), quotas.memory().mb, quotas.memory().used_mb()) == (0.5, 1024, 300)


def test_without_a_quota_the_allowed_processors_count(quotas_with, tmp_path):
    files = {
        "both/cpu.cfs_quota_us": -1,
        "both/cpu.cfs_period_us": 100000,
        "both/memory.limit_in_bytes": 9223372036854771712,
    }
    unlimited = quotas_with("1:cpu,memory:/", [("/", "both", "cgroup", "cpu,memory")], files)
    for quotas in (unlimited, Quotas(tmp_path / "no such folder")):
        assert (quotas.processors(), quotas.memory()) == (64, None)
