// The review page under a mouse and under a finger, in Chromium and in Firefox.

const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { after, afterEach, before, describe, it } = require("node:test");
const { Reader, SCREENS, launch, report } = require("./browsers.cjs");

const project = path.join(__dirname, "../..");
const read = (file) => fs.readFileSync(path.join(project, file), "utf8");

const N_LINE = /```lcd\n([^`]+)```/.exec(read("docs/reference/chips/hd66741.md"))[1];
/** The HD66741 gives a row 16 clocks at 1/80 duty, and runs at 75 kHz. */
const ROW = 16 / 75e3;
const TEXT = 'chip hd66726\nfill segram 00\nat ddram 00\ntext "Hello"\n';
const everything = path.join(project, "examples/chips/everything.toml");

const nLine = report("n-line", N_LINE);
const nLineLong = report("n-line-long", N_LINE, "--frames 30");
const features = report(
  "features",
  read("examples/chips/everything.lcd").replace("everything.toml", JSON.stringify(everything)),
);
const demo = report("demo", read("script/demos/hd66726.lcd"));
const faint = report(
  "faint",
  `${TEXT}set BS=2 BT=1 CT=0\nset AMP=1 D=1\nwait 30 frames`,
  "--threshold 1.7",
);
const mistakes = report(
  "mistakes",
  `${TEXT}set AMP=1 D=1\n${"reset 200us\nwait 30ms\n".repeat(3)}`,
);

const GRAY = "fill segram 00\nat segram 0\ndata 02\nset NL=2 BS=4 BT=1 CT=20 AMP=1 D=1\n";
const [grayAlone, grayWithNop] = ["", "cmd 00"].map((between, index) =>
  report(`gray${index}`, `${GRAY}wait 40 frames\n${between}\nwait 30 frames`),
);

const near = (found, wanted, slack) =>
  assert.ok(Math.abs(found - wanted) <= slack, `${found} is not ${wanted}`);
const litDots = async ({ page }) =>
  Number(/\d+/.exec(await page.$eval("#glass", (glass) => glass.ariaLabel))[0]);

function viewerTests(open, screen) {
  it("shows that M flips every n rows, and measures it", async () => {
    const reader = await open(nLine);
    await reader.pointAt(...(await reader.point(0.23, "M")));
    assert.match(
      await reader.text("#tip"),
      /^M: . · 2.773 ms · 13 rows · period 5.547 ms, 180.3 Hz$/,
    );

    await reader.tapAt(...(await reader.point(0.23, "M")));
    for (const button of ["#next-edge", "#marker-a"]) await reader.tap(button);
    const [first, m] = [await reader.cursor(), await reader.value("M")];
    for (const button of ["#next-edge", "#marker-b"]) await reader.tap(button);
    near((await reader.cursor()) - first, 13 * ROW, 1e-6);
    assert.notEqual(await reader.value("M"), m);
    assert.equal(await reader.text("#distance"), "A to B: 2.773 ms, 360.6 Hz");
    await reader.tap("#previous-edge");
    assert.equal(await reader.cursor(), first);

    // B is dragged to a little short of M's next edge, and snaps to it.
    const [start, end] = await reader.view();
    const at = (rows) => reader.point((first + rows * ROW - start) / (end - start), "M");
    await reader.drag(await at(13), await at(25));
    assert.equal(await reader.text("#distance"), "A to B: 5.547 ms, 180.3 Hz");
  });

  it("zooms to a drag along the ruler, and its link keeps all that was chosen", async () => {
    const reader = await open(nLineLong, "#t=0.3&view=0.2,0.4&a=0.25&b=0.26&dot=3,20");
    await reader.drag(await reader.point(0.5), await reader.point(0.75));
    const [start, end] = await reader.view();
    near(start, 0.3, 1e-3);
    near(end, 0.35, 1e-3);
    await reader.drag(await reader.point(0.5, "M"), await reader.point(0.7, "M"));
    near((await reader.view())[0], 0.29, 1e-3);
    await reader.tap('#picker [value="SCL"]');
    await reader.tap('#picker [value="PORT0"]');
    const lanes = await reader.texts("#lane-names b");
    assert.ok(!lanes.includes("SCL") && lanes.includes("PORT0") && lanes.includes("COM21"), lanes);

    const again = await open(nLineLong, await reader.link());
    const shown = "#moment, #span, #distance, #lane-names button, #dot-name";
    assert.deepEqual(await again.texts(shown), await reader.texts(shown));
    assert.deepEqual(await again.view(), await reader.view());
    assert.equal(await again.text("#distance"), "A to B: 10 ms, 100 Hz");
  });

  it("shows in which frames an icon is lit", async () => {
    // Code 3 is 12 of 32: HD66726 table 43.
    const reader = await open(features, "#dot=0,0&exact=1");
    assert.match(await reader.text("#dot-count"), /^Lit in 12 of 32 frames.* 12 at \+ and 12 at −/);
    assert.equal((await reader.texts("#dot-frames .lit")).length, 24);
    assert.equal(await reader.figure("DC"), "0.0 mV");
    for (const [cell, isLit] of [
      [".lit", true],
      ["button:not(.lit)", false],
    ]) {
      await reader.tap(`#dot-frames ${cell}`);
      // The cursor is now in the dot's own row of that frame.
      assert.equal(await reader.value("Row"), "COMS1");
      assert.equal(/V1|GND/.test(await reader.value("SEG")), isLit);
      const opacity = await reader.page.$eval("#glass", (glass) => {
        const middle = Math.floor(glass.width * (2.5 / 100));
        return glass.getContext("2d").getImageData(middle, middle, 1, 1).data[3];
      });
      if (screen === "desktop") assert.equal(opacity > 200, isLit);
    }
  });

  it("shows which strobe saw a key", async () => {
    const reader = await open(features);
    assert.deepEqual(
      [await reader.value("Pressed"), await reader.value("IRQ*")],
      ["KST2×KIN5", "0"],
    );
    await reader.tap('[data-lane="KIN"]');
    await reader.press("Home", "]", "]", "]");
    const pins = ["KIN", "KST1", "KST2"].map((lane) => reader.value(lane));
    assert.deepEqual(await Promise.all(pins), ["KST2×KIN5", "1", "0"]);
    await reader.page.type("#filter", "key scan data");
    assert.deepEqual(await reader.texts(".row span"), [
      "Key scan data read: KST2×KIN5 · 00 00 20 00",
    ]);
  });

  it("goes through the filter's matches, and keeps the place when it is cleared", async () => {
    const reader = await open(nLine);
    await reader.page.type("#filter", "write cgram 3");
    const chosen = async () => (await reader.text("#detail")).slice(0, 15);
    await reader.press("Enter", "Enter", "ArrowDown", "ArrowDown", "ArrowUp");
    assert.equal(await chosen(), "Write CGRAM 320");
    await reader.press(...Array(13).fill("Backspace"));
    assert.doesNotMatch(await reader.text("#list-count"), / of /);
    const [list, row] = await reader.page.$$eval("#list, .row[aria-current]", (all) =>
      all.map((one) => one.getBoundingClientRect().toJSON()),
    );
    assert.ok(row.top >= list.top && row.bottom <= list.bottom);
    assert.equal(await chosen(), "Write CGRAM 320");
  });

  it("shows a transfer's bytes, its text and what it changed", async () => {
    const reader = await open(faint);
    await reader.page.type("#filter", "0x656c");
    await reader.press("Enter");
    assert.deepEqual(await reader.texts(".row span"), ['Write DDRAM 000: "Hello" 48 65 6C 6C 6F']);
    assert.equal((await reader.texts("#ram-bytes mark")).join(" "), "48 65 6C 6C 6F");
    await reader.tap('[data-lane="Bytes"]');
    const bytes = new Set();
    for (let edge = 0; edge < 12; edge++) {
      await reader.press("[");
      bytes.add(await reader.value("Bytes"));
    }
    // 72 is the start byte of a write to RAM with ID 0.
    assert.deepEqual([...bytes].slice(0, 5), ["6F", "6C", "65", "48", "start 72"]);
    assert.match(await reader.text("#ram-bytes div"), /^000 {2}20 20 /);
  });

  it("marks only the register that an instruction changed", async () => {
    const reader = await open(features);
    await reader.page.type("#filter", "CT2-0=4");
    await reader.press("Enter");
    assert.deepEqual(await reader.texts("#registers .changed dt"), ["CT"]);
  });

  it("shows the pulse of a short reset, and each repeat", async () => {
    const reader = await open(mistakes, "#t=0");
    const item = (await reader.texts("#remarks .name")).indexOf("warning[short-reset]") + 1;
    const remark = `#remarks li:nth-child(${item})`;
    const ends = [];
    for (const target of [".name", "button:last-child", "button:last-child"]) {
      await reader.tap(`${remark} ${target}`);
      const [[start, end], cursor] = [await reader.view(), await reader.cursor()];
      assert.ok(start < cursor - 200e-6 && cursor < end && end - start < 1e-3, `${start} ${end}`);
      ends.push(cursor);
    }
    assert.equal(await reader.text(`${remark} output`), "3 of 3");
    near(parseFloat(await reader.text(`${remark} .place`)), ends[2], 1e-9);
    assert.ok(ends[1] - ends[0] > 0.03 && ends[2] - ends[1] > 0.03, `${ends}`);
  });

  it("gives no DC from a part of its period", async () => {
    assert.equal(await (await open(nLine, "#dot=3,24")).figure("DC"), "too few frames to tell");
    assert.equal(await (await open(nLineLong, "#dot=3,24")).figure("DC"), "0.0 mV");
  });

  it("measures a gray dot alike after an instruction that changes nothing", async () => {
    for (const time of [0.5958, 99]) {
      const figures = async (page) => (await open(page, `#t=${time}&dot=0,0`)).texts("#dot dd");
      const alone = await figures(grayAlone);
      assert.deepEqual(await figures(grayWithNop), alone);
      assert.equal(alone[2], time < 1 ? "too few frames to tell" : "0.0 mV");
    }
  });

  it("keeps a faint glass blank from its first row on, and says why it is not driven", async () => {
    const reader = await open(faint);
    assert.equal(await reader.figure("D"), "1");
    assert.match(await reader.text("#blank"), /^The display is on \(D=1\), and its first frame/);
    await reader.tap('[data-lane="Row"]');
    for (const key of [..."]]]]]]]]]]...", "End"]) {
      await reader.press(key);
      assert.deepEqual([await litDots(reader), await reader.text("#blank")], [0, ""], key);
    }
  });

  it("opens on one moment, fits the screen, and loads nothing", async () => {
    const reader = await open(demo);
    const cursor = await reader.cursor();
    await reader.tap("#marker-a");
    const [start, end] = await reader.view();
    assert.ok(start < cursor && cursor <= end + 1e-9 && end - start < 0.1, `${start} ${end}`);
    const [overflow, loaded] = await reader.page.evaluate(() => [
      document.documentElement.scrollWidth - document.documentElement.clientWidth,
      performance.getEntriesByType("resource").length,
    ]);
    assert.ok(overflow <= 0 && loaded === 0, `${overflow} ${loaded}`);
  });
}

for (const name of ["chromium", "firefox"]) {
  describe(name, () => {
    let browser;
    const readers = [];
    before(async () => (browser = await launch(name)));
    after(() => browser.close());
    for (const screen of Object.keys(SCREENS)) {
      describe(screen, () => {
        afterEach(() => Promise.all(readers.splice(0).map(({ page }) => page.close())));
        viewerTests(async (stem, fragment) => {
          readers.push(await Reader.open(browser, screen, stem, fragment));
          return readers.at(-1);
        }, screen);
      });
    }
  });
}
