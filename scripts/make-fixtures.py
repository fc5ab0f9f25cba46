#!/usr/bin/env python3
"""Writes this version's stored-data fixtures: for each kind of database, a dump and the answers that go with it.

Run it once for each release that changes what is stored, after a Release build. Never rewrite a released fixture.
"""
import json
import os
import re
import sqlite3
import subprocess
import tempfile
import time
import urllib.request
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
FIXTURES = ROOT / "tests/Service.Tests/Fixtures"
VERSION = re.findall(r"<Version>(.*)</Version>", (ROOT / "Directory.Build.props").read_text())[0]
DAY = "2024-06-03T%02d:00:00+02:00"
INSTANCE = {
    "name": "Köln 'depot'", "start": DAY % 8, "periodMinutes": 60, "timeZone": "Europe/Berlin", "baseLoadKw": [24, 19, 24, 13],
    "pricePerKwh": [0.3, 0.2, 0.3, 0.1], "batteryCostPerKwh": 120,
    "station": {"maxChargeKw": 10, "maxDischargeKw": 10, "timedLimits": [{"start": DAY % 9, "end": DAY % 10, "importLimitKw": 6}]},
    "vehicles": [
        {"id": "a", "arrival": DAY % 8, "departure": DAY % 12, "capacityKwh": 40, "arrivalKwh": 20, "requestedKwh": 2, "evseId": 3},
        {"id": "=b", "arrival": DAY % 11, "departure": DAY % 13, "capacityKwh": 40, "arrivalKwh": 5, "requestedKwh": 30}]}

# Has every field of a real site.
DEPOT = INSTANCE | {
    "targetKw": [20, 20, 20, 20], "co2GramsPerKwh": [300, 100, 400, 200],
    "station": {"maxChargeKw": 10, "maxDischargeKw": 10, "minChargeKw": 1.4, "minDischargeKw": 1.4, "taper": {"fromShare": 0.8, "fullKw": 2}},
    "site": {"importLimitKw": 30, "exportLimitKw": 0},
    "circuits": [{"id": "feeder", "importLimitKw": 9, "otherLoadKw": [1, 2, 1, 2]}, {"id": "panel", "parentId": "feeder", "importLimitKw": 6}],
    "tariff": {"currency": "EUR", "importPricePerKwh": [0.5, 0.1, 0.6, 0.2], "exportPricePerKwh": [0.1, 0, 0.1, 0], "billingDays": 30,
               "demandCharges": [{"pricePerKw": 9, "reachedKw": 20, "during": [{"start": DAY % 8, "end": DAY % 12}]}]},
    "vehicles": [
        INSTANCE["vehicles"][0] | {"circuitId": "panel", "chargeEfficiency": 0.92, "dischargeEfficiency": 0.92, "chargerId": "north",
                                   "volts": 230, "phases": 3, "trips": [{"departure": DAY % 10, "arrival": DAY % 11, "kwh": 3}]},
        INSTANCE["vehicles"][0] | {"id": "c", "circuitId": "feeder", "evseId": 4, "transactionId": "7"},
        INSTANCE["vehicles"][0] | {"id": "d", "evseId": 5}]}

# Has a vehicle that stands for many.
FLEET = INSTANCE | {
    "station": {"maxChargeKw": 10, "maxDischargeKw": 10},
    "vehicles": [INSTANCE["vehicles"][1] | {"arrival": DAY % 8, "departure": DAY % 12, "requestedKwh": 1, "count": 3}]}

LIVE_SITE = {
    "name": "Köln 'office'", "timeZone": "Europe/Berlin", "clock": "caller", "station": {"maxChargeKw": 11, "minChargeKw": 4.14},
    "site": {"importLimitKw": 60}, "tariff": {"rates": [{"importPricePerKwh": 0.25}], "demandCharges": [{"pricePerKw": 12, "reachedKw": 50}]}}
VISITOR = {"id": "=v", "departure": DAY % 10, "requestedKwh": 18, "deliveredKwh": 0, "powerKw": 0}


def fill(kind: str, settings: dict[str, str]) -> None:
    """Starts the service, stores one of everything, and kills it with a job running and another waiting."""
    service = subprocess.Popen(["dotnet", ROOT / "src/Api/bin/Release/net10.0/V2GService.Api.dll", "--urls", "http://127.0.0.1:0"],
                               env=os.environ | settings | {"V2G__Workers": "1"}, stdout=subprocess.PIPE, text=True)
    assert service.stdout
    url = next(found for line in service.stdout for found in re.findall(r"http://\S+", line)) + "/api/v1/"

    def call(path: str, body: Any = None) -> Any:
        data = None if body is None else json.dumps(body).encode()
        return json.load(urllib.request.urlopen(urllib.request.Request(url + path, data, {"Content-Type": "application/json"})))

    def run(path: str, body: Any, passing: tuple[str, ...] = ("queued", "running")) -> str:
        work = path.split("/")[0] + "/" + call(path, body)["id"]
        while call(work)["status"] in passing:
            time.sleep(0.05)
        return work

    try:
        instance = call("instances", INSTANCE)["id"]
        rainflow = {"degradationModel": "rainflow", "steps": 1}
        first = run("jobs", {"instanceId": instance, "options": {"steps": 2}})
        run(first + "/replan", {"now": DAY % 9, "schedule": "knee", "vehicles": [{"id": "a", "measuredKwh": 15}]})
        run("jobs", {"instanceId": instance, "options": rainflow | {"foresight": "onArrival"}})
        bill = run("jobs", {"instance": DEPOT, "options": rainflow | {"objective": "cost", "dischargePrice": 0.01}})
        late = "2024-06-03T09:20:00+02:00"
        rolled = run(bill + "/replan", {"now": late, "schedule": "cheapest", "dropBefore": DAY % 9, "removeVehicles": ["d"],
                                        "site": {"importLimitKw": 28}, "vehicles": [{"id": "c", "arrival": "2024-06-03T09:10:00+02:00"}]})
        paths = [rolled + "/schedules/0/ocpp?version=2.1", bill + "/schedules/cheapest"]
        paths += [run("studies", {"solarShares": [0.3], "evShares": [0.05], "fleets": 1, "vehicles": 1, "options": rainflow})]
        run("jobs", {"instance": FLEET, "options": rainflow})
        paths += [run("questions", {"instance": DEPOT, "businessCase": {"timesPerYear": 250}})]
        site = "sites/" + call("sites", LIVE_SITE)["id"]
        call(site + "/updates?wait=true", {"now": DAY % 8, "netKw": 30, "vehicles": [VISITOR]})
        call(site + "/updates?wait=true", {"now": DAY % 9, "netKw": 41, "vehicles": [VISITOR | {"deliveredKwh": 11, "powerKw": 11}]})
        call(site + "/updates?wait=true", {"now": DAY % 10, "netKw": 30, "vehicles": [VISITOR | {"id": "w", "departure": DAY % 14}]})
        paths += [site, site + "/plan", site + "/timeseries", site + "/sessions"]
        lot = call("instances/generate", {"vehicles": 6})["id"]
        run("jobs", {"instanceId": lot, "options": {"timeLimitSeconds": 0.001, "formulation": "bigM", "budgetsPpm": [1]}})
        running = run("jobs", {"instanceId": lot, "options": {"targetGap": 0, "timeLimitSeconds": 3, "formulation": "bigM", "budgetsPpm": [5]}}, ("queued",))
        unfinished = [running, run("jobs", {"instanceId": instance}, ())]
        call(run("jobs", {"instanceId": instance}, ()) + "/cancel", {})
        paths += ["instances/" + each["id"] for each in call("instances")["items"]]
        for job in {"jobs/" + each["id"] for each in call("jobs")["items"]} - set(unfinished):
            keys = [str(point["index"]) for point in call(job + "/front")["points"]]
            paths += [job, job + "/front"] + [f"{job}/schedules/{key}" for key in keys + (["g2v", "uncontrolled"] if keys else [])]
        answers = ",\n".join(f"{json.dumps(path)}: {json.dumps(call(path))}" for path in sorted(paths))
        (FIXTURES / f"{VERSION}-{kind}.json").write_text(f'{{"unfinished": {json.dumps(unfinished)}, "answers": {{\n{answers}\n}}}}\n')
        time.sleep(0.5)
    finally:
        service.kill()
        service.wait()


def shell(command: str) -> str:
    return subprocess.run(["bash", "-c", command], cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()


with tempfile.TemporaryDirectory() as folder:
    fill("sqlite", {"V2G__DataDirectory": folder})
    (FIXTURES / f"{VERSION}-sqlite.sql").write_text("PRAGMA foreign_keys = OFF;\n" + "\n".join(sqlite3.connect(folder + "/v2g.db").iterdump()) + "\n")

server = shell("scripts/postgres.sh create")
try:
    fill("postgres", {"ConnectionStrings__Postgres": shell(f"scripts/postgres.sh connection {server}") + ";Database=v2g"})
    dump = shell(f'source scripts/packages.sh; PGPASSWORD=$(cat {server}/password) "$(postgres_bin)/pg_dump" -h 127.0.0.1 -p "$(cat {server}/port)" -U v2g --inserts --no-owner v2g')
    dump = dump.replace(os.uname().nodename.lower() + ":", "node:").replace(os.uname().nodename + ":", "node:")
    (FIXTURES / f"{VERSION}-postgres.sql").write_text("".join(line + "\n" for line in dump.splitlines() if line and not line.startswith(("--", "\\"))))
finally:
    shell(f"scripts/postgres.sh remove {server}")
