# Plays until it is clear whether the new build is the stronger.
experiment_name: sprt
engines:
  - { name: new, engine_path: engines/new.yaml }
  - { name: base, engine_path: engines/base.yaml }
sprt:
  model: gsprt-pentanomial-v1
  tested_engine: new
  elo0: 0
  elo1: 10
  max_games: 20000
  num_parallel: 2
rules:
  time_control: { time_ms: 2000, increment_ms: 20 }
  initial_positions: { type: file, source: openings.sfen }
  adjudication: { resign_threshold_cp: 3000, resign_move_count: 6, max_plies: 320 }
  repetition_occurrences_to_draw: 4
dashboard: { enabled: false }
