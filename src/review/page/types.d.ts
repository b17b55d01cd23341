// What page.rs puts in the page, and the shapes that the scripts share.

type Language = "ja" | "en";
type Side = "black" | "white";
type Grade = "book" | "best" | "good" | "inaccuracy" | "mistake" | "blunder";
type Mark = "threat" | "missed" | "allowed" | "gambit";
/** The same thing said in each language. */
type Said = Record<Language, string>;

interface Move extends Said {
  usi: string;
}

interface Fact {
  label: Said;
  value: Said;
}

/** Its line starts from the position before a step's move. */
interface Variation {
  label: Said;
  line: Move[];
  followsGame: boolean;
}

interface Answer {
  line: Move[];
  grade: Grade;
  loss: number;
}

interface Exercise {
  legal: Move[];
  /** The best comes first. */
  answers: Answer[];
  othersLose: number | null;
}

interface Step {
  side: Side;
  move: Move;
  grade: Grade;
  marks: Mark[];
  sentences: Said[];
  variations: Variation[];
  exercise: Exercise | null;
  comments: string[];
  score: number;
  leafScore: number;
  velocity: number;
  correlation: number | null;
  branching: number;
}

interface Game {
  title: Said;
  event: string | null;
  result: Said;
  facts: Fact[];
  sides: Record<Side, { name: string | null; player: string | null; role: Said; facts: Fact[] }>;
  start: string;
  comments: string[];
  steps: Step[];
  hardest: number[];
  measures: Record<"percentile" | "correlation" | "speed", number | null>;
}

/** A game by its index, and a ply in it from 1. */
interface Place {
  game: number;
  ply: number;
}

interface PlayerReport {
  player: string;
  title: Said;
  rank: Said;
  headings: Said[];
  breakdowns: { title: Said; parts: { name: Said; share: number; cells: string[] }[] }[];
  lessons: Place[];
}

interface Data {
  language: Language | null;
  grades: Record<Grade, Said>;
  /** The least win rate that an inaccuracy loses, and the points that multiply the odds of winning by e. */
  scales: { inaccuracy: number; temperature: number };
  games: Game[];
  player: PlayerReport | null;
}

/** Pieces are written as in SFEN, and squares as in USI. */
interface Position {
  board: Map<string, string>;
  hands: Map<string, number>;
  isBlacksTurn: boolean;
}

interface BoardView {
  position: Position;
  names: Record<Side, string>;
  flipped: boolean;
  last?: string;
  arrows: { usi: string; kind: "better" | "played" | "coming" }[];
  /** The square, or the drop such as P*, that has been picked up, and where it can go. */
  held?: string | null;
  targets?: string[];
}

/** A run of errors to try again. */
interface Practice {
  places: Place[];
  at: number;
  held: string | null;
  /** The two moves to choose between, when a piece may promote. */
  choices: Move[];
  tried: Move | null;
  isRevealed: boolean;
}

interface State {
  language: Language;
  /** Null on the player's page. */
  game: number | null;
  ply: number;
  /** Whether the board shows the position before the ply's move. */
  isBefore: boolean;
  flipped: boolean;
  /** A line that is being stepped through, and how many of its moves have been made. */
  branch: { line: Move[]; made: number } | null;
  practice: Practice | null;
  /** What moves each graph's cursor. */
  cursors: ((ply: number) => void)[];
}

interface Graph {
  height: number;
  /** From the bottom to the top. */
  ticks: number[];
  curves: { name: string; color: string; value: (step: Step, index: number) => number | null }[];
  marksErrors?: boolean;
}
