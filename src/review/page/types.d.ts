// What page.rs puts in the page.

type Language = "ja" | "en";
type Side = "black" | "white";
type Spelled = Record<Language, string[]>;

interface Ply {
  ply: number;
  side: Side;
  move: string;
  best: string | null;
  best_score: number;
  win_rate_loss: number;
  missed_mate: string[] | null;
  gambit: { reply: string; score: number } | null;
  score: number;
  leaf_score: number;
  filtered_leaf_score: number;
  velocity: number;
  local_correlation: number | null;
  branching: number;
}

interface Estimate {
  rating: number;
  low: number;
  high: number;
  rank: string;
  rank_ja: string;
  positions: number;
}

interface Review {
  black: string | null;
  white: string | null;
  event: string | null;
  start: string;
  winner: Side | null;
  correlation: number | null;
  rms_speed: number | null;
  masterpiece: number | null;
  percentile: number | null;
  hardest: { first: number; last: number; correlation: number }[];
  costliest: number[];
  master_resigns: number | null;
  black_rating: Estimate;
  white_rating: Estimate;
  plies: Ply[];
}

interface Game {
  review: Review;
  comments: string[];
  steps: { sfen: string; played: Spelled; better: Spelled; hope: Spelled | null; comments: string[] }[];
}

interface Curve {
  name: string;
  color: string;
  value: (ply: Ply) => number | null;
}

interface Graph {
  height: number;
  /** From the bottom to the top. */
  ticks: number[];
  curves: Curve[];
  marksSlips?: boolean;
}
