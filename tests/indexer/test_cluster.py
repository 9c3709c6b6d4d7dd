from contextlib import ExitStack

import httpx

from tests.support.catalogue import Catalogue
from tests.support.elasticsearch import Node, free_port
from tests.support.local import LocalCatalogue
from tests.support.marc import record


def test_two_portals_without_a_data_folder_outlive_a_node_of_three(tmp_path, elasticsearch_url):
    ports = {name: free_port() for name in ("one", "two", "three")}
    together = {
        "discovery.type": None,
        "discovery.seed_hosts": [f"127.0.0.1:{port}" for port in ports.values()],
        "cluster.initial_master_nodes": list(ports),
    }
    with ExitStack() as stack:
        nodes = {}
        for name, port in ports.items():
            nodes[name] = Node({**together, "node.name": name, "transport.port": port}, heap="400m")
            stack.callback(nodes[name].remove)
            nodes[name].start()
        for node in nodes.values():
            node.wait()

        def wait_for(condition):
            url = f"{nodes['one'].url}/_cluster/health?{condition}&timeout=200s&master_timeout=200s"
            return httpx.get(url, timeout=220).raise_for_status().json()

        wait_for("wait_for_nodes=3")
        urls = ",".join(node.url for node in nodes.values())
        indexer = LocalCatalogue(tmp_path / "data", urls)
        indexer.load(
            *(record("100 1_ $a Sample, Jo", f"245 10 $a Orchard {n}", id=f"b{n}") for n in range(50))
        )
        health = wait_for("wait_for_status=green")
        assert health["active_shards"] == 2 * health["active_primary_shards"]

        prefix = indexer.settings.index_prefix
        portals = [
            stack.enter_context(Catalogue(tmp_path / "none", urls, index_prefix=prefix, workers=1).serving())
            for _ in range(2)
        ]

        def answers():
            return {
                (
                    httpx.get(f"{portal}/api/search?q=orchard", timeout=60).json().get("totalItems"),
                    httpx.get(f"{portal}/bib/b7", timeout=60).status_code,
                )
                for _ in range(10)
                for portal in portals
            }

        assert answers() == {(50, 200)}
        shards = httpx.get(f"{nodes['one'].url}/_cat/shards/{prefix}*?format=json").json()
        nodes[next(shard["node"] for shard in shards if shard["prirep"] == "p")].kill()
        assert answers() == {(50, 200)}
    assert not (tmp_path / "none").exists()
