import os

import pandas as pd
import requests

session = requests.Session()
session.headers["Authorization"] = f"Bearer {os.environ['TOKEN']}"


def table(route, **filters):
    url, rows = f"{os.environ['GEOLAB']}/api/v1/{route}/", []
    while url:
        reply = session.get(url, params=filters, timeout=60)
        reply.raise_for_status()
        page = reply.json()
        rows += page["results"]
        url, filters = page["next"], None  # `next` carries the filters
    return pd.json_normalize(rows)


limits = table("tests", kind="atterberg", status="approved", page_size=1000)
samples = table("samples", page_size=1000).set_index("id")
limits = limits.join(samples[["reference", "classification.uscs.symbol"]], on="sample")
columns = ["reference", "classification.uscs.symbol", "results.liquid_limit", "results.plasticity_index"]
print(limits[columns].to_string())
