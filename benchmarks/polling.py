"""How fast a job's status comes back while many clients poll it: `python -m benchmarks.polling`."""

import argparse
import asyncio
import re
import statistics
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

from tests.support.postgres import running_postgres
from tests.support.problems import endless_problem
from tests.support.processes import Privol


async def _poll(port: int, path: str, seconds: float) -> list[float]:
    """Asks again as soon as it is answered. A bare socket, so that the client's own time stays out."""
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    times, end = [], time.perf_counter() + seconds
    while (began := time.perf_counter()) < end:
        writer.write(f"GET {path} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
        head = await reader.readuntil(b"\r\n\r\n")
        length = re.search(rb"content-length: (\d+)", head)
        assert head.startswith(b"HTTP/1.1 200") and length, head
        await reader.readexactly(int(length[1]))
        times.append(time.perf_counter() - began)
    writer.close()
    return times


async def _measure(port: int, path: str, clients: int, waiters: int, seconds: float) -> list[float]:
    held = [asyncio.create_task(_poll(port, f"{path}?wait={seconds}", seconds)) for _ in range(waiters)]
    polled = await asyncio.gather(*(_poll(port, path, seconds) for _ in range(clients)))
    await asyncio.gather(*held)
    return [each for times in polled for each in times]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--clients", type=int, default=50)
    parser.add_argument("--waiters", type=int, default=200)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--postgres", action="store_true")
    given = parser.parse_args()
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        database = stack.enter_context(running_postgres()).new_database() if given.postgres else ""
        server = Privol(folder, "serve", database_url=database)
        stack.callback(server.stop)
        client = server.ready().client
        job = client.submit(endless_problem())
        client.first_plan(job)
        print(f"{given.clients} clients during a solve | requests/s | median ms | p95 ms | p95 over baseline")
        baseline = 0.0
        for label, path, waiters in [
            ("GET /healthz, the baseline", "/healthz", 0),
            ("GET /v1/jobs/{id}", job["links"]["self"], 0),
            (f"the same, {given.waiters} more held by wait", job["links"]["self"], given.waiters),
        ]:
            times = asyncio.run(_measure(client.base_url.port, path, given.clients, waiters, given.seconds))
            median, p95 = statistics.median(times), statistics.quantiles(times, n=20)[-1]
            baseline = baseline or p95
            rate = len(times) / given.seconds
            print(f"{label} | {rate:.0f} | {median * 1000:.1f} | {p95 * 1000:.1f} | {p95 / baseline:.1f}")
        assert client.job(job)["status"] == "running", "the solve ended before the measurement did"


if __name__ == "__main__":
    main()
