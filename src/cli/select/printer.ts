import { conversionTo } from "../../convert/conversion.js";
import type { XmlType } from "../../convert/types.js";
import type { AnyNode } from "../../dom/any-node.js";
import { Plan } from "../../objects/compile/plan.js";
import { stringValue } from "../../xpath/model/data-model.js";
import { selectValue } from "../../xpath/select.js";
import { type Invocation, UsageError } from "../arguments.js";
import { output } from "../output.js";
import { fieldsFrom } from "./fields.js";
import { formatCsv, formatJson, formatNode, formatValue } from "./format.js";

const CONFLICTS = {
  count: "as json field csv arrays local-names tree",
  as: "field arrays local-names tree",
  csv: "json",
  tree: "field arrays local-names",
};

function checkFlags(flags: Invocation["flags"]): void {
  for (const [flag, others] of Object.entries(CONFLICTS)) {
    const other = others.split(" ").find((each) => flag in flags && each in flags);
    if (other !== undefined) throw new UsageError(`Give either --${flag} or --${other}.`);
  }
  if (flags.csv && !flags.field)
    throw new UsageError("--csv needs a --field for each column, such as --field title=title.");
}

/** Prints matches in the form that the flags ask for. */
export class MatchPrinter {
  readonly type: XmlType | undefined;
  /** Set when elements are printed as objects. */
  readonly plan: Plan | null = null;
  /** The names of the fields, if there are any. */
  readonly columns: readonly string[] | undefined;
  /** Whether each row says which file it came from, and the file in hand. */
  readonly showsFile: boolean;
  file = "";
  private readonly isJson: boolean;
  private readonly isCsv: boolean;

  constructor(flags: Invocation["flags"], namespaces: Record<string, string>) {
    checkFlags(flags);
    this.type = flags.as?.at(-1) as XmlType | undefined;
    if (this.type !== undefined) conversionTo(this.type);
    const fields = flags.field && fieldsFrom(flags.field);
    this.columns = fields && [...fields.keys()];
    this.showsFile = flags["with-filename"] === true;
    this.isCsv = flags.csv === true;
    this.isJson = [flags.json, flags.tree, flags.arrays, flags["local-names"], fields].some(Boolean);
    const kind = flags.tree ? "tree" : fields && Object.fromEntries(fields);
    if (this.isJson && this.type === undefined)
      this.plan = new Plan(kind, { namespaces, arrays: flags.arrays, localNames: flags["local-names"] });
  }

  start(): void {
    if (this.isCsv) this.printRow("file", this.columns!);
  }

  printObject(object: unknown): void {
    if (this.isCsv)
      this.printRow(
        this.file,
        this.columns!.map((column) => (object as Record<string, unknown>)[column]),
      );
    else void output.line(formatJson(this.showsFile ? { file: this.file, value: object } : object));
  }

  private printRow(file: string, cells: readonly unknown[]): void {
    void output.line(formatCsv(this.showsFile ? [file, ...cells] : cells, output.stream.isTTY), "\r\n");
  }

  /** Prints a match as XML or as text. Elements that are printed as objects do not come here. */
  printNode(node: AnyNode): void {
    if (this.type !== undefined) this.printValue(selectValue(node, ".", this.type));
    else if (this.isJson) this.printValue(stringValue(node));
    else this.printText(formatNode(node));
  }

  private printText(text: string): void {
    void output.line(this.showsFile ? `${formatValue(this.file)}:${text}` : text);
  }

  printValue(value: unknown, text = value): void {
    if (this.columns) throw new UsageError("--field needs an expression that selects elements.");
    if (this.isJson) this.printObject(value);
    else this.printText(formatValue(text));
  }
}
