// A CodeMirror editor that highlights our languages and marks their errors.

import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import {
  bracketMatching,
  StreamLanguage,
  type StringStream,
  syntaxHighlighting,
} from "@codemirror/language";
import { type Diagnostic, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { Compartment, EditorState } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";

export interface Mark {
  severity: "error" | "warning";
  message: string;
  /** Both count from 1, the column in characters. */
  line: number;
  column: number;
}

/** The first pattern that matches names the token. */
type Tokens = [string | null, RegExp][];

const infix = (keywords: string): Tokens => [
  ["meta", /^\/\/@.*/],
  ["comment", /^\/\/.*/],
  ["string", /^"[^"]*"?/],
  ["number", /^\d+(\.\d+)?(e[-+]?\d+)?/],
  ["keyword", new RegExp(`^(def|if|else|let|in|import|nbr|${keywords})(?!\\w|-[a-z])`)],
  ["atom", /^(True|False|Nil|infinity|nan)(?!\w|-[a-z])/],
  [null, /^[A-Za-z_]\w*(-[A-Za-z]\w*)*/],
];

const HFC = infix("rep|share");
const XC = infix("val|fun|return|send|retsend|exchange|old|spawn");

const PREFIX: Tokens = [
  ["meta", /^;@.*/],
  ["comment", /^;.*/],
  ["string", /^"[^"]*"?/],
  ["number", /^-?\d*\.?\d+(?![^\s()])/],
  ["keyword", /^(def|rep|nbr|if|let\*?|letfed|fun)(?![^\s()])/],
  ["atom", /^(true|false|#t|#f)(?![^\s()])/],
  [null, /^[^\s();]+/],
];

function highlighter(language: string): StreamLanguage<unknown> {
  const tokens = ["fc", "proto"].includes(language) ? PREFIX : language === "xc" ? XC : HFC;
  return StreamLanguage.define({
    startState: () => ({ inComment: false }),
    languageData: { commentTokens: { line: tokens === PREFIX ? ";" : "//" } },
    token(stream: StringStream, state: { inComment: boolean }) {
      if (state.inComment || (tokens !== PREFIX && stream.match("/*"))) {
        state.inComment = !stream.match(/^.*?\*\//);
        if (state.inComment) stream.skipToEnd();
        return "comment";
      }
      const found = tokens.find(([, pattern]) => stream.match(pattern));
      if (!found) stream.next();
      return found?.[0] ?? null;
    },
  });
}

export class Editor {
  private readonly view: EditorView;
  private readonly grammar = new Compartment();
  private language = "";
  private isBeingSet = false;

  /** Tab is left to the browser, so that the keyboard can leave the editor. */
  constructor(
    parent: HTMLElement,
    label: string,
    onEdit: (text: string, byHistory: boolean) => void,
  ) {
    const extensions = [
      lineNumbers(),
      history(),
      bracketMatching(),
      keymap.of([...defaultKeymap, ...historyKeymap, ...lintKeymap]),
      syntaxHighlighting(classHighlighter),
      this.grammar.of([]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": label }),
      EditorView.updateListener.of(({ docChanged, state, transactions }) => {
        const byHistory = transactions.some(
          (it) => it.isUserEvent("undo") || it.isUserEvent("redo"),
        );
        if (docChanged && !this.isBeingSet) onEdit(state.doc.toString(), byHistory);
      }),
    ];
    this.view = new EditorView({ parent, state: EditorState.create({ extensions }) });
  }

  /** Undo brings back the text that this replaces. */
  set(text: string, language: string): void {
    const { doc } = this.view.state;
    this.isBeingSet = true;
    this.view.dispatch({
      changes: text === doc.toString() ? [] : { from: 0, to: doc.length, insert: text },
      effects: language === this.language ? [] : this.grammar.reconfigure(highlighter(language)),
      annotations: isolateHistory.of("full"),
    });
    [this.isBeingSet, this.language] = [false, language];
  }

  mark(marks: Mark[]): void {
    const { doc } = this.view.state;
    const locate = ({ severity, message, line, column }: Mark): Diagnostic => {
      const { from: start, text } = doc.line(Math.min(line, doc.lines));
      const before = Array.from(text).slice(0, column - 1);
      const offset = before.join("").length;
      const token = text.slice(offset).match(/^([\w-]+|.)/u)?.[0] ?? "";
      return { severity, message, from: start + offset, to: start + offset + token.length };
    };
    this.view.dispatch(setDiagnostics(this.view.state, marks.map(locate)));
  }
}
