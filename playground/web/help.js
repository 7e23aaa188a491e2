// The help panel. Its syntax card is in the page, and its glossary is the manual's.
import { byId } from "../../src/report/page/viewer.js";
import { element, prose } from "./dom.js";

export function setUpHelp() {
  const panel = byId("help", HTMLDialogElement);
  for (const { title, terms } of EMBEDDED_GLOSSARY) {
    const entries = terms.flatMap(([term, meaning, otherNames]) => [
      element("dt", {}, ...prose(term)),
      element("dd", {}, ...prose(otherNames ? `${meaning} Also called: ${otherNames}.` : meaning)),
    ]);
    byId("glossary", HTMLElement).append(element("h3", {}, title), element("dl", {}, ...entries));
  }
  byId("open-help", HTMLButtonElement).onclick = () => panel.showModal();
  byId("close-help", HTMLButtonElement).onclick = () => panel.close();
}
