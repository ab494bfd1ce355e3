// Tests a device against ferry's vectors, one test a rule. It needs Node 18, and no ferry.
//
//   ferry vectors nds-ipc -o vectors        once, or take the folder from ferry's package
//   node examples/javascript/my_ipc.test.mjs
//
// FERRY_VECTORS names another folder than ./vectors. The rule IPC-14b fails: that is the bug.
import assert from "node:assert";
import {join} from "node:path";
import process from "node:process";
import test from "node:test";

import {MyIpc} from "./my_ipc.mjs";
import {runVectors} from "./runner.mjs";

const {verdicts} = runVectors(join(process.env.FERRY_VECTORS ?? "vectors", "nds-ipc"), MyIpc);

for (const {name, summary, verdict, remark} of verdicts) {
    const judged = verdict === "pass" || verdict === "broken";
    const skip = judged ? false : `${verdict}: ${remark.split("\n")[0]}`;
    test(`${name}: ${summary}`, {skip}, () => assert(verdict === "pass", remark));
}
