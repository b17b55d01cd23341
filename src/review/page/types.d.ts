// What page.rs puts in the page, and the shapes that the scripts share.

type Language = "ja" | "en";
type Side = "black" | "white";
type Grade = "book" | "best" | "good" | "inaccuracy" | "mistake" | "blunder";
type Mark = "threat" | "missed" | "allowed" | "gambit";
/** The same thing said in each language. */
type Said = Record<Language, string>;

/** One of the record's own has its comments and the variations in its place. An ending has an empty `usi`. */
interface Move extends Said {
  usi: string;
  comments?: string[];
  forks?: Move[][];
}

type Foul = keyof typeof ENGLISH.fouls;

/** A move as it was typed. `kind` is as in SFEN, and `hints` are letters such as 左 and 打. */
interface Wish {
  to: string;
  kind?: string;
  from?: string;
  hints: string;
  promotes?: boolean;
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
  /** In points of win rate. */
  loss: number;
}

interface Step {
  side: Side;
  move: Move;
  grade: Grade;
  marks: Mark[];
  sentences: Said[];
  variations: Variation[];
  /** The answer to each legal move, the best first. A move of its line is `usi`, `ja` and `en` with spaces between. */
  exercise: [Grade, number, string[]][] | null;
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
  date: string | null;
  start: string;
  firstNumber: number;
  comments: string[];
  steps: Step[];
  ending: Move | null;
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
  /** The points that multiply the odds of winning by e. */
  temperature: number;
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

/** A line that is being stepped through: the game's plies before it, and how many of its own moves have been made. */
interface Branch {
  from: number;
  line: Move[];
  made: number;
}

/** Errors to try again, and for each that has been tried, whether the first try was a good move. */
interface Run {
  places: Place[];
  solved: Map<number, boolean>;
  isFromSummary: boolean;
}

/** An attempt at one of them. */
interface Practice {
  run: Run;
  at: number;
  held: string | null;
  typed?: string;
  /** The moves to choose between, when more than one may be meant. */
  choices: Move[];
  fault: Foul | null;
  tried: Answer | null;
  isRevealed: boolean;
  isOver?: boolean;
}

interface State {
  language: Language;
  /** Null on the summary. */
  game: number | null;
  ply: number;
  /** Whether the board shows the position before the ply's move. */
  isBefore: boolean;
  /** Null until the reader turns the board. */
  flipped: boolean | null;
  /** The errors whose answers the reader has seen. */
  revealed: Set<Step>;
  branch: Branch | null;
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
