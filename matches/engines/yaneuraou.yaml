# YaneuraOu's K-P 256 edition, with the SuishoPetite net as eval/nn.bin beside it. Neither comes with Shobute.
name: yaneuraou
engine_path: target/yaneuraou/YaneuraOu
options:
  Threads: 1
  USI_Hash: 64
  USI_OwnBook: false
  BookFile: no_book
  FV_SCALE: 24
  # Otherwise it keeps a second in hand, and thinks in whole seconds.
  NetworkDelay: 0
  NetworkDelay2: 0
  MinimumThinkingTime: 1
  RoundUpToFullSecond: false
  # Adjudication needs its latest score.
  PvInterval: 0
