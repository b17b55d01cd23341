name: fairy
engine_path: matches/engines/fairy.py
options: { Threads: 1, Hash: 64 }
