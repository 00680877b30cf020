import { byId } from "./dom.js";
import { Viewer } from "./viewer.js";

export const viewer = new Viewer(JSON.parse(byId("data", HTMLScriptElement).text));
