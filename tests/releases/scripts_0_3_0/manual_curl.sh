curl -fsS -H "Authorization: Bearer $TOKEN" -H "Content-Type: application/json" \
  "$GEOLAB/api/v1/calculate/water_content/" \
  -d '{"standard": "aashto", "readings": {"trials": [{"tare_g": 30.5, "wet_g": 62.6, "dry_g": 58.2}]}}'
curl -fsS -H "Authorization: Bearer $TOKEN" "$GEOLAB/api/v1/tests/?status=approved&liquid_limit__gt=50"
