// The title, the verdict and the notes.

import { byId, html } from "./dom.js";
import { duration, plural, seconds } from "./format.js";
import { jumpTo } from "./navigation.js";
import { linkTo } from "./state.js";
import { listedRemarks, run } from "./summary.js";

/**
 * A text in which backticks mark code.
 * @param {string} text
 */
function withCode(text) {
  return text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? html("code", {}, part) : part));
}

/** @param {typeof listedRemarks[number]} remark */
function remarkItem({ kind, code, time, place, what, fix, count }) {
  const more =
    kind === "failed" ? html("pre", {}, fix) : html("span", { class: "fix" }, ...withCode(fix));
  const repeats = count > 1 ? ` · ${plural(count, "time")}` : "";
  const link = html(
    "a",
    { href: linkTo(time) },
    html("code", { class: "name" }, code ? `${kind}[${code}]` : kind),
    html("span", {}, ...withCode(`${what} `), more),
    html("span", { class: "place" }, (place || `${seconds(time)} s`) + repeats),
  );
  // The address may be this one already, and then it does not change.
  link.addEventListener("click", () => jumpTo(time));
  return html("li", { class: kind }, link);
}

export function showHeading() {
  const oscillator = `${Number((run.oscillatorHz / 1e3).toPrecision(4))} kHz oscillator`;
  const facts = [run.chip, `${run.bus} bus`, oscillator, duration(run.end)];
  byId("title").textContent = run.title;
  byId("facts").textContent = facts.join(" · ");
  byId("source").textContent = run.source;

  const hints = run.remarks.filter((remark) => remark.isHint).length;
  const findings = run.remarks.length - hints;
  const verdict = byId("verdict");
  const counts = { "failed check": run.failureCount, finding: findings, hint: hints };
  const parts = Object.entries(counts)
    .filter(([, count]) => count > 0)
    .map(([noun, count]) => plural(count, noun));
  if (run.hasPassed && findings === 0) parts.unshift("No findings");
  verdict.textContent = (run.hasPassed ? "" : "Failed: ") + parts.join(", ");
  if (!run.hasPassed || findings > 0) verdict.className = run.hasPassed ? "warning" : "failed";

  document.body.classList.toggle("has-remarks", listedRemarks.length > 0);
  byId("remarks").append(...listedRemarks.map(remarkItem));
  byId("notes").append(...run.notes.map((note) => html("li", {}, ...withCode(note))));
}
