// The title, the findings and the notes.

import { byId, html } from "./dom.js";
import { duration, plural, seconds } from "./format.js";
import { jumpTo } from "./navigation.js";
import { linkTo } from "./state.js";
import { run } from "./summary.js";

/**
 * A text in which backticks mark code.
 * @param {string} text
 */
function withCode(text) {
  return text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? html("code", {}, part) : part));
}

/** @param {import("./summary.js").Remark} remark */
function remarkItem({ isHint, code, time, place, what, fix, count }) {
  const kind = isHint ? "hint" : "warning";
  const repeats = count > 1 ? ` · ${plural(count, "time")}` : "";
  const link = html(
    "a",
    { href: linkTo(time) },
    html("code", { class: "name" }, code ? `${kind}[${code}]` : kind),
    html("span", {}, ...withCode(`${what} `), html("span", { class: "fix" }, ...withCode(fix))),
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
  verdict.textContent = findings > 0 ? plural(findings, "finding") : "No findings";
  if (hints > 0) verdict.append(`, ${plural(hints, "hint")}`);
  verdict.classList.toggle("warning", findings > 0);

  document.body.classList.toggle("has-remarks", run.remarks.length > 0);
  byId("remarks").append(...run.remarks.map(remarkItem));
  byId("notes").append(...run.notes.map((note) => html("li", {}, ...withCode(note))));
}
