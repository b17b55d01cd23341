// The review's page in a real browser. SHOBUTE names the program, CHROMIUM the browser if it is not on the PATH, and
// SCREENSHOTS a folder to leave pictures in.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";

const { chromium } = createRequire(import.meta.url)("playwright-core");
const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({ executablePath });
const folder = mkdtempSync(join(tmpdir(), "shobute-page-"));
after(() => browser.close().then(() => rmSync(folder, { recursive: true })));

const DESKTOP = { viewport: { width: 1280, height: 800 } };
const PHONE = { viewport: { width: 375, height: 667 }, hasTouch: true, isMobile: true };
const NAME = "<img src=x onerror=alert(1)>";

// Gote leaves a bishop to be taken on move 4, and sente does not take it on move 5.
const BISHOP = "+7776FU -3334FU +2726FU -2255KA +2625FU -5588UM +7988GI";
const csa = (black, white, moves) =>
  `N+${black}\nN-${white}\nPI\n+\n${moves.replaceAll(" ", "\n")}\n'*</script><b>note</b>\n%TORYO\n`;

function review(name, input) {
  const path = join(folder, name);
  execFileSync(process.env.SHOBUTE, ["analyze", "-", "--nodes", "2000", "--rating", "1500", "--html", path], { input });
  return pathToFileURL(path).href;
}

const ONE_GAME = review("one.html", csa(NAME, "taro", BISHOP));
const GAMES = review("two.html", [csa("taro", "hana", BISHOP), csa("jiro", "taro", BISHOP)].join("/\n"));

// Sente, to play move 62, leaves a rook to be taken. Both golds reach 5h, and the silver on 7h is pinned.
const DIAGRAM = review(
  "diagram.html",
  `開始日時：2024/05/06 10:00:00
後手の持駒：なし
  ９ ８ ７ ６ ５ ４ ３ ２ １
+---------------------------+
| ・ ・ ・ ・ ・ ・ ・v桂v玉|一
| ・ ・ ・ ・ ・ ・ ・v金v香|二
| ・ ・ ・ ・ ・ ・ ・v歩v歩|三
| ・ ・ ・ ・ ・ ・ ・ ・ ・|四
| ・ ・ ・ ・v飛 ・ ・ ・ ・|五
| ・v角 ・ ・ ・ ・ ・ ・ ・|六
| ・ ・ 銀 ・ ・ ・ ・ ・ 歩|七
| ・ ・ ・ 玉 ・ ・ ・ ・ ・|八
| ・ ・ ・ 金 龍 金 ・ ・ ・|九
+---------------------------+
先手の持駒：歩
手数＝61  △５五飛  まで
手数----指手---------消費時間--
  62 １六歩(17)
**急所を逃した*
  63 ５九飛成(55)
  64 投了
*参りました

変化：62手
  62 ５五龍(59)
*これで勝ち
  63 ７七角成(86)

変化：63手
  63 １四歩(13)
*粘る手
`,
);

/** Runs `steps` on a page, which must log no error and ask the network for nothing. */
function pageTest(name, url, device, steps) {
  test(name, async () => {
    const [page, faults] = [await browser.newPage({ locale: "en-US", ...device }), []];
    page.setDefaultTimeout(10_000);
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => faults.push(message.text()));
    page.on("request", (request) => request.url().startsWith("file:") || faults.push(request.url()));
    await page.goto(url);
    await steps(page);
    if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
    assert.deepEqual(faults, []);
    await page.close();
  });
}

const said = (page) => page.locator("#now").innerText();
const button = (page, name) => page.getByRole("button", { name, exact: true });
const spot = (page, name) => page.locator(`[data-spot="${name}"]`);
const pieceOn = (page, square) => page.evaluate((name) => boardView().position.board.get(name), square);
async function type(page, text) {
  await page.locator("#now input").fill(text);
  await press(page, "Enter");
}
async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

pageTest("an error is shown from the position before it, and then made", ONE_GAME, DESKTOP, async (page) => {
  await page.locator("#moves button").nth(4).click();
  assert.doesNotMatch(await said(page), /Bx5e/);
  assert.equal(await page.locator(".arrow.better").count(), 0);
  await button(page, "Show the answer").click();
  assert.match(await said(page), /5\. ▲P-2e.*Blunder.*takes the bishop.*find a good move.*Better:\s*▲Bx5e/s);
  assert.equal(await page.locator(".arrow.better, .arrow.played").count(), 2);
  assert.equal(await pieceOn(page, "2f"), "P");
  await press(page, "ArrowRight");
  assert.deepEqual([await pieceOn(page, "2e"), await page.locator(".arrow").count()], ["P", 0]);
  await press(page, "End");
  assert.deepEqual([await pieceOn(page, "8h"), await pieceOn(page, "5e")], ["S", undefined]);
  await press(page, "Home", "n");
  assert.match(await said(page), /^4\. △B-5e/);
});

pageTest("a variation is stepped through, with a way back", `${ONE_GAME}#5`, DESKTOP, async (page) => {
  await press(page, "a");
  await button(page, "▲Bx5e").click();
  assert.equal(await pieceOn(page, "5e"), "B");
  await press(page, "ArrowLeft");
  assert.equal(await pieceOn(page, "5e"), "b");
  await press(page, "ArrowRight", "ArrowRight");
  assert.equal(await page.evaluate(() => state.branch.made), 2);
  await button(page, "Back to the game").click();
  assert.match(await said(page), /before the move/);
  await press(page, "v");
  assert.equal(await pieceOn(page, "2e"), "P");
  await press(page, "Escape");
  assert.equal(await pieceOn(page, "2f"), "P");
});

pageTest("try again takes clicks and drags", `${ONE_GAME}#5`, DESKTOP, async (page) => {
  await button(page, "Try again").click();
  assert.equal(await page.locator(".arrow.better").count(), 0);
  await spot(page, "1g").click();
  await spot(page, "1f").click();
  assert.match(await page.locator("#verdict").innerText(), /▲P-1f.*gives up \d+ points/);
  assert.match(await said(page), /Then:\s*△/);
  await button(page, "Once more").click();
  await spot(page, "8h").dragTo(spot(page, "5e"));
  assert.match(await said(page), /Right: that is the best move/);
});

pageTest("try again takes the keyboard", `${ONE_GAME}#5`, DESKTOP, async (page) => {
  for (const typed of ["Bx5e", "8h5e", "55角", "同角", "▲５五角(88)", "同　角", "+8855KA", "B8hx5e", "b-55"]) {
    await press(page, "t");
    await page.keyboard.type(typed);
    await press(page, "Enter");
    assert.match(await said(page), /Right/);
  }
  await press(page, "t", "x", "y", "Enter");
  assert.match(await said(page), /could not be read/);
});

pageTest("a typed move is played, asked about or refused with its reason", `${DIAGRAM}#62`, DESKTOP, async (page) => {
  for (const [typed, answer] of [
    ["５五竜", /▲\+Rx5e Right/],
    ["78王", /▲K-7h/],
    ["８五歩打", /▲P\*8e/],
    ["５八金右", /▲G4i-5h/],
    ["G6i-5h", /▲G6i-5h/],
    ["58金", /Which move.*G[46]i-5h.*G[46]i-5h/s],
    ["15歩打", /二歩/],
    ["P*9a", /行き所/],
    ["66銀", /expose your king/],
    ["57玉", /king would be taken/],
    ["54龍", /no such piece/],
    ["5i5d", /cannot reach/],
    ["G*4d", /in hand/],
    ["16歩成", /cannot promote/],
  ]) {
    await press(page, "Escape", "t");
    await type(page, typed);
    assert.match(await said(page), answer, typed);
  }
});

pageTest(
  "an illegal move on the board is told why, and a dragged piece follows",
  `${DIAGRAM}#62`,
  DESKTOP,
  async (page) => {
    await press(page, "t");
    await spot(page, "P*").dragTo(spot(page, "1e"));
    assert.match(await said(page), /二歩/);
    await spot(page, "5i").hover();
    await page.mouse.down();
    await spot(page, "5f").hover();
    const [piece, square] = [await page.locator(".dragged").boundingBox(), await spot(page, "5f").boundingBox()];
    assert.ok(Math.abs(piece.y + piece.height / 2 - square.y - square.height / 2) < 5);
    await page.mouse.up();
    assert.match(await said(page), /▲\+R-5f.*Blunder.*Then:\s*△Rx5f/s);
  },
);

pageTest("a record keeps its numbers, comments and variations", DIAGRAM, DESKTOP, async (page) => {
  assert.match(await said(page), /Sente to play move 62/);
  await press(page, "End");
  assert.match(await said(page), /^63\..*Gote won by resignation after 63 moves.*参りました/s);
  await page.locator("#moves button").first().click();
  assert.match(await said(page), /\*急所を逃した\*/);
  await button(page, "▲+Rx5e").click();
  assert.match(await said(page), /これで勝ち/);
  await press(page, "ArrowRight");
  await button(page, "△P-1d").click();
  assert.match(await said(page), /^63\. △P-1d.*粘る手/s);
  assert.deepEqual([await pieceOn(page, "5e"), await pieceOn(page, "1d")], ["+R", "p"]);
});

pageTest("back, forward and reload keep the place and the language", GAMES, DESKTOP, async (page) => {
  await page.getByRole("button", { name: /^2\. .*jiro.*won by resignation/s }).click();
  await page.locator("#moves button").nth(2).click();
  await button(page, "日本語").click();
  await page.reload();
  assert.match((await page.title()) + (await said(page)), /jiro.*3手目/s);
  await page.goBack();
  await page.locator("#player").waitFor();
  await page.goForward();
  await page.getByText("3手目").waitFor();
});

pageTest("a retry leaves the board as the reader turned it", `${ONE_GAME}#5`, DESKTOP, async (page) => {
  await press(page, "f", "t");
  await type(page, "P-1f");
  await button(page, "Once more").click();
  assert.ok((await spot(page, "1a").boundingBox()).y > (await spot(page, "1i").boundingBox()).y);
});

pageTest("a tap near a dot of the graph goes to its move", ONE_GAME, PHONE, async (page) => {
  await page.locator("#graph").scrollIntoViewIfNeeded();
  const { x, y } = await page.locator("#graph circle").first().boundingBox();
  await page.touchscreen.tap(x + 5 + 21, y + 5);
  assert.match(await said(page), /^4\./);
});

const SIDEWAYS = { ...PHONE, viewport: { width: 667, height: 375 }, colorScheme: "dark" };
pageTest("a phone held sideways shows the explanation beside the board", `${ONE_GAME}#5`, SIDEWAYS, async (page) => {
  await button(page, "Show the answer").tap();
  const [board, now] = [await page.locator("#board .wood").boundingBox(), await page.locator("#now").boundingBox()];
  assert.ok(board.x + board.width < now.x && board.width >= 220 && now.y + now.height <= SIDEWAYS.viewport.height);
  assert.ok(await page.locator("#now").evaluate((now) => now.scrollWidth <= now.clientWidth));
});

pageTest("try again takes taps, and asks about promotion", `${ONE_GAME}#4`, PHONE, async (page) => {
  await button(page, "Try again").tap();
  await spot(page, "2b").tap();
  await spot(page, "8h").tap();
  await button(page, "Promote").tap();
  assert.equal(await pieceOn(page, "8h"), "+b");
  assert.match(await page.locator("#verdict").innerText(), /^△Bx8h\+/);
});

for (const locale of ["en-US", "ja-JP"]) {
  pageTest(`a phone shows a move on one screen in ${locale}`, `${ONE_GAME}#5`, { ...PHONE, locale }, async (page) => {
    const [board, now] = [await page.locator("#board .wood").boundingBox(), await page.locator("#now").boundingBox()];
    assert.ok(board.y >= 0 && board.width >= 240 && now.y + now.height <= PHONE.viewport.height);
    assert.ok(await page.locator("#now").evaluate((now) => now.scrollHeight <= now.clientHeight));
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= window.innerWidth));
  });
}

pageTest("the language changes, and names and comments stay text", `${ONE_GAME}#7`, DESKTOP, async (page) => {
  assert.ok((await page.locator("h1").innerText()).includes(NAME));
  assert.ok((await said(page)).includes("</script><b>note</b>"));
  assert.equal(await page.locator("img").count(), 0);
  await button(page, "日本語").click();
  assert.match(await said(page), /7手目 ▲同銀/);
  assert.equal(await page.locator("#measures dd").count(), 0);
  await page.getByText("研究用の指標").click();
  await page.getByText("有効分岐因子").first().waitFor();
});

pageTest("a player's page leads to the lessons", GAMES, DESKTOP, async (page) => {
  assert.match(await page.locator("body").innerText(), /taro: won 1 of 2.*too few moves.*By stage.*By opening/s);
  await button(page, "Try these again").click();
  await button(page, "Show the answer").click();
  assert.match(await said(page), /1 \/ 2.*is the best move/s);
  await button(page, "Next").click();
  assert.match(await said(page), /2 \/ 2/);
  await button(page, "Finish").click();
  assert.match(await said(page), /You found 0 of 2/);
  await button(page, "To the summary").click();
  assert.ok(await page.locator("#player").isVisible());
});
