// Starts the page, and keeps the address bar in step with it.

import { startControls } from "./controls.js";
import { startDot } from "./dot.js";
import { startGlass } from "./glass.js";
import { showHeading } from "./heading.js";
import { startList } from "./list.js";
import { frameTransfers, jumpTo } from "./navigation.js";
import { startRegisters } from "./registers.js";
import { drawAll, linkTo, parseLink, state, update, watch } from "./state.js";
import { listedRemarks } from "./summary.js";
import { startTimeline } from "./timeline.js";
import { transfers } from "./transfers.js";

/** In milliseconds. Browsers limit how often the address may change. */
const ADDRESS_DELAY = 300;
let addressTimer = 0;

function readAddress() {
  const { time, dot } = parseLink(location.hash);
  if (dot) update({ dot });
  if (time !== null) jumpTo(time);
}

function writeAddress() {
  clearTimeout(addressTimer);
  if (!location.hash && state.cursor === opening && !state.dot) return;
  const write = () => history.replaceState(null, "", linkTo(state.cursor));
  addressTimer = setTimeout(write, ADDRESS_DELAY);
}

showHeading();
startGlass();
startTimeline();
startDot();
startRegisters();
startList();
startControls();
watch(["cursor", "dot"], writeAddress);

const firstTraffic = transfers.findIndex((transfer) => transfer.kind !== "reset");
if (firstTraffic >= 0) frameTransfers(firstTraffic);
if (listedRemarks.length > 0) jumpTo(listedRemarks[0].time);
const opening = state.cursor;
readAddress();
drawAll();

addEventListener("hashchange", readAddress);
addEventListener("resize", drawAll);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", drawAll);
