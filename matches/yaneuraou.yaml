# YaneuraOu at equal time.
experiment_name: yaneuraou
engines:
  - { name: shobute, engine_path: engines/new.yaml, options: { USI_Hash: 64 } }
  - { name: yaneuraou, engine_path: engines/yaneuraou.yaml }
tournament:
  games_per_pair: 200
  num_parallel: 2
rules:
  time_control: { time_ms: 0, byoyomi_ms: 600 }
  initial_positions: { type: file, source: openings.sfen, selection_policy: without_replacement }
  adjudication: { resign_threshold_cp: 3000, resign_move_count: 6, max_plies: 320 }
  repetition_occurrences_to_draw: 4
dashboard: { enabled: false }
