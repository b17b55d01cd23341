name: fairy
engine_path: matches/engines/fairy.py
options: { Threads: 1, USI_Hash: 64 }
