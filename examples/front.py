"""Posts a lot to a running V2GService, waits for the job, and prints its front. It needs only the standard library.

    python3 examples/front.py benchmarks/instances/lot-100.json [http://127.0.0.1:5080]

The file is an instance or a job. If the service has keys, set V2G_API_KEY.
"""
import json
import os
import pathlib
import sys
import time
import urllib.error
import urllib.request

VALUES = {"ramp": "ramp", "cost": "bill", "peak": "peakKw", "emissions": "emissionsKg", "tracking": "trackingError"}


def call(url, body=None):
    headers = {"Content-Type": "application/json", "X-Api-Key": os.environ.get("V2G_API_KEY", "")}
    data = None if body is None else json.dumps(body).encode()
    try:
        with urllib.request.urlopen(urllib.request.Request(url, data, headers), timeout=60) as response:
            return json.load(response)
    except urllib.error.HTTPError as error:
        is_problem = error.headers.get_content_type() == "application/problem+json"
        sys.exit(f"{error.code}: {json.load(error).get('detail') if is_problem else error.reason}")
    except OSError as error:
        sys.exit(f"{url} cannot be reached: {error}")


def main(path, service="http://127.0.0.1:5080"):
    try:
        lot = json.loads(pathlib.Path(path).read_bytes())
    except (OSError, ValueError) as error:
        sys.exit(f"{path} cannot be read: {error}")

    jobs = service.rstrip("/") + "/api/v1/jobs"
    job = call(jobs, lot if "instance" in lot else {"instance": lot, "options": {"degradationModel": "rainflow"}})
    while job["status"] in ("queued", "running"):
        time.sleep(0.25)
        job = call(f"{jobs}/{job['id']}")
    if job["status"] == "failed":
        sys.exit(job["error"]["message"])

    front = call(f"{jobs}/{job['id']}/front")
    name = VALUES[front["objective"]]
    for point in front["points"]:
        knee = " (knee)" if point["index"] == front["kneeIndex"] else ""
        print(f"{point['budgetPpm']:.1f} ppm: {name} {point['metrics'][name]:.2f}, gap {point['gap']:.2%}{knee}")


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) in (2, 3) else sys.exit(__doc__)
