# GPS Shogi with eight times our time.
experiment_name: gps
engines:
  - { name: shobute, engine_path: engines/new.yaml, time_control: { time_ms: 0, byoyomi_ms: 50 } }
  # It cannot be stopped before it has a move, and so may answer late.
  - { name: gps, engine_path: engines/gps.yaml, time_control: { time_ms: 0, byoyomi_ms: 400, expiry_margin_ms: 3000 } }
tournament:
  games_per_pair: 200
  num_parallel: 2
rules:
  time_control: { time_ms: 0, byoyomi_ms: 400 }
  initial_positions: { type: file, source: openings.sfen, selection_policy: without_replacement }
  adjudication: { resign_threshold_cp: 3000, resign_move_count: 6, max_plies: 320 }
  repetition_occurrences_to_draw: 4
dashboard: { enabled: false }
