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
  score: number;
  leaf_score: number;
  filtered_leaf_score: number;
  velocity: number;
  local_correlation: number | null;
  branching: number;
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
  plies: Ply[];
}

interface Game {
  review: Review;
  comments: string[];
  steps: { sfen: string; played: Spelled; better: Spelled; comments: string[] }[];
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
