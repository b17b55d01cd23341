// The page's words in each language.

const ENGLISH = {
  other: "日本語",
  black: "Sente",
  white: "Gote",
  undefined: "not defined",
  buttons: { first: "Start", back: "Back", next: "Forward", last: "End", flip: "Turn the board" },
  start: "The start. Step with the arrow keys, or click a graph.",
  masterpiece: "Masterpiece",
  percentile: "Pro-game percentile",
  correlation: "Correlation",
  speed: "RMS velocity",
  score: "Score",
  leaf: "Leaf-level score",
  local: "Correlation, next 16 moves",
  branching: "Branching factor",
  velocity: "Velocity",
  hardest: "Hardest stretches",
  costliest: "Costliest moves",
  mates: "Missed mates",
  gambit: "Gambit",
  resignation: "Resignation",
  resigns: "A master would resign here.",
  rating: "Rating",
  none: "None.",
  better: "Better:",
  agrees: "The engine's choice too.",
  key: "How to read this",
  /** @type {(moves: number, winner: string | null) => string} */
  result: (moves, winner) => `${moves} moves${winner ? `, won by ${winner}` : ""}`,
  /** @type {(ply: number, move: string) => string} */
  move: (ply, move) => `${ply}. ${move}`,
  /** @type {(first: number, last: number) => string} */
  moves: (first, last) => `Moves ${first}–${last}`,
  /** @type {(percent: string) => string} */
  cost: (percent) => `win rate −${percent}%`,
  /** @type {(plies: number) => string} */
  missed: (plies) => `missed a mate in ${plies}`,
  /** @type {(side: string) => string} */
  mating: (side) => `${side} mates`,
  /** @type {(reply: string, score: string) => string} */
  hope: (reply, score) => `hopes for ${reply} (${score})`,
  /** @type {(low: number, high: number) => string} */
  range: (low, high) => `(${low}–${high})`,
  // biome-ignore format: one term to a line
  terms: [
    ["Score", "Who is ahead with best play: above zero sente, below zero gote. At 600 the leader wins about 73% of games. Red dots mark the costliest moves."],
    ["Leaf-level score", "Who is ahead in most of the lines that the engine looked at, good and bad alike, smoothed. Where it parts from the score, the leader has a narrow path."],
    ["Correlation", "How closely those two curves move together. Near 1 the game is easy to judge; the lower it is, the harder. The hardest stretches are shaded."],
    ["Branching factor", "How many tries the side that is behind still has on each move. Near 1 there is nothing left to try."],
    ["Velocity", "How fast the score is moving, in points a move. Its average size (RMS) is high in a see-saw game and low in a flawless one."],
    ["Masterpiece and percentile", "A rough chance that professionals would vote a game this hard to judge among the year's best, and the share of professional games that were easier to judge."],
    ["Gambit", "A move of the side that is behind which is not the best, but sets a trap: the reply that looks right at a glance gives the lead back."],
    ["Rating", "An estimate from the first 60 moves, with the range that holds nine players in ten. One game says little: the command “shobute rating” takes several."],
  ],
};

/** @type {Record<Language, typeof ENGLISH>} */
const WORDS = {
  en: ENGLISH,
  ja: {
    other: "English",
    black: "先手",
    white: "後手",
    undefined: "算出不能",
    buttons: { first: "最初へ", back: "戻る", next: "進む", last: "最後へ", flip: "盤面反転" },
    start: "開始局面です。矢印キーかグラフのクリックで進められます。",
    masterpiece: "名局度",
    percentile: "プロ棋譜内の百分位",
    correlation: "相関係数",
    speed: "二乗平均速度",
    score: "評価値",
    leaf: "リーフ評価値",
    local: "相関係数（先16手）",
    branching: "有効分岐因子",
    velocity: "変化速度",
    hardest: "難解だった場面",
    costliest: "響いた手",
    mates: "詰み逃し",
    gambit: "勝負手",
    resignation: "投了",
    resigns: "プロならここで投了します。",
    rating: "推定レーティング",
    none: "ありません。",
    better: "代えて",
    agrees: "最善手と一致しています。",
    key: "見方",
    result: (moves, winner) => `${moves}手${winner ? `で${winner}の勝ち` : ""}`,
    move: (ply, move) => `${ply}手目 ${move}`,
    moves: (first, last) => `${first}〜${last}手目`,
    cost: (percent) => `勝率 −${percent}%`,
    missed: (plies) => `${plies}手詰を逃す`,
    mating: (side) => `${side}勝ち`,
    hope: (reply, score) => `${reply}なら${score}`,
    range: (low, high) => `（${low}〜${high}）`,
    // biome-ignore format: one term to a line
    terms: [
      ["評価値", "最善を尽くしたときの形勢です。プラスは先手、マイナスは後手が有利で、600点なら勝率は約73%です。赤い点は響いた手です。"],
      ["リーフ評価値", "良い手も悪い手も含め、読んだ変化の多くでどちらが有利かをならした値です。評価値と離れている所は、優勢な側も細い道を渡っています。"],
      ["相関係数", "二つの曲線がどれだけ一緒に動くかを表します。1に近いほど形勢判断がやさしく、低いほど難解です。特に難解な場面には色を付けています。"],
      ["有効分岐因子", "不利な側に、一手ごとにどれだけ手段が残っているかを表します。1に近づくと、もう手がありません。"],
      ["変化速度", "評価値が一手あたり何点動いているかです。その平均の大きさは、二転三転の将棋で高く、ミスの少ない将棋で低くなります。"],
      ["名局度と百分位", "同じくらい難解な将棋がプロの投票で年間の名局に選ばれるおおよその確率と、プロの棋譜のうちこの将棋より形勢判断がやさしかったものの割合です。"],
      ["勝負手", "不利な側が指した、最善ではないものの罠のある手です。一目で指したくなる応手をすると、差が縮まります。"],
      ["推定レーティング", "最初の60手からの推定値と、9割の確率で収まる範囲です。1局では幅が広いので、数局あれば「shobute rating」コマンドをお使いください。"],
    ],
  },
};
