name: gps
engine_path: matches/engines/gps.py
