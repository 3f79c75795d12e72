export { answerText } from "./answer.js";
