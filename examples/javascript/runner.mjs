// Plays ferry's test vectors on any device, as the README in their folder says. Copy it as it is.
//
// Your device is a class. Only `has`, `read` and `write` are required.
//
//   static has = ["output irq", "reset"]   what it offers, in the words of a test's `needs`
//   static instead = "model=wii"           a choice that it has in place of an option's default
//   constructor(options, memory)           each option is a choice, a number or a Uint8Array
//   read(now, port, address, width)        write(now, port, address, width, value)
//   get(now, output, offset)               set(now, input, values)
//   reset(now)                             save(), load(state)
//   advance(now)                           catches up, and returns the next event or Infinity
import {readFileSync} from "node:fs";
import {join} from "node:path";

const hex = (number) => (number >>> 0).toString(16).toUpperCase();

function meets(value, condition) {
    return (((value ^ condition.value) & condition.mask) === 0) !== Boolean(condition.unequal);
}

function makeData({pattern, size, patch}) {
    const bytes = new Uint8Array(size + 3);
    const view = new DataView(bytes.buffer);
    for (let at = 0; at < size; at += 4) {
        if (pattern === "sparse" && at >= 0x100000 && (at + 0x2000) % 0x200000 >= 0x4000) {
            at += 0x2000 - 4;
        } else {
            const word = pattern === "scrambled" ? Math.imul(0x9E3779B9, at / 4 + 1) : at;
            view.setUint32(at, word, true);
        }
    }
    for (let i = 0; patch && i < patch.count && patch.offset + 4 * i < size; i++) {
        view.setUint32(patch.offset + 4 * i, patch.word, true);
    }
    return bytes.subarray(0, size);
}

let spareMemory = new Uint8Array(0); // new memory for each test would be slow

// Throws if the test fails.
function play(file, test, Device, options) {
    if (spareMemory.length < test.memory_size) spareMemory = new Uint8Array(test.memory_size);
    const memory = spareMemory.subarray(0, test.memory_size).fill(file.memory_blank);
    let device = new Device(options, memory);
    let now = 0;
    const nextEvent = () => device.advance?.(now) ?? Infinity;

    function fail(step, value, wanted) {
        const subject = step.output ?? `port ${step.port}, r${step.width} ${hex(step.address)}`;
        throw new Error(`${subject} at cycle ${now}: expected ${wanted.unequal ? "not " : ""}` +
                        `${hex(wanted.value)}/${hex(wanted.mask)}, got ${hex(value)}`);
    }

    function look(step, read) {
        const second = file.cycles_per_second;
        const start = now;
        let value = read();
        for (let reads = 1; step.until && !meets(value, step.until); reads++) {
            const waited = now - start;
            const next = nextEvent();
            if (waited >= (next === Infinity ? second : 10 * second)) fail(step, value, step.until);
            now = next === Infinity
                ? now + Math.floor(waited / 2) + 1
                : Math.max(next, now + (reads <= 131072 ? 1 : Math.floor(waited / 256)));
            now = Math.min(now, start + 10 * second);
            value = read();
        }
        if (step.expect && !meets(value, step.expect)) fail(step, value, step.expect);
    }

    const ops = {
        write: (step) => device.write(now, step.port, step.address, step.width, step.value),
        read: (step) => look(step, () => device.read(now, step.port, step.address, step.width)),
        get(step) {
            if (!Device.has.includes(`output ${step.output}`)) return;
            look(step, () => device.get(now, step.output, step.offset ?? 0));
        },
        set: (step) => device.set(now, step.input, step.values),
        wait: (step) => (now += step.cycles),
        due(step) {
            const next = nextEvent();
            if (device.advance && (next <= now || next > now + step.cycles)) {
                throw new Error(`the next event is in ${next - now} cycles, not ${step.cycles}`);
            }
        },
        reset() {
            device.advance?.(now);
            device.reset(now);
        },
        reload() {
            if (!Device.has.includes("saving")) return;
            const state = device.save();
            device = new Device(options, memory);
            device.load(state);
        },
        repeat(step) {
            for (let done = 0; done < step.times; done++) playAll(step.steps);
        },
        call: (step) => playAll(file.routines[step.routine]),
    };
    const playAll = (steps) => steps.forEach((step) => ops[step.op](step));
    playAll(test.steps);
}

function runTest(file, test, Device, images) {
    const lacks = test.needs.filter((need) => !Device.has.includes(need));
    const options = {};
    const [replaced, choice] = Device.instead?.split("=") ?? [];
    if (replaced && !test.options[replaced]) {
        options[replaced] = choice;
        if (!test.holds_with.includes(Device.instead)) lacks.push(`the default ${replaced}`);
    }
    if (lacks.length) return {result: "skipped", remark: `lacks ${lacks.join(", ")}`};
    for (const [name, setting] of Object.entries(test.options)) {
        const key = JSON.stringify(setting);
        if (setting.data && images.get(name)?.key !== key) {
            images.set(name, {key, bytes: makeData(setting.data)});
        }
        options[name] = setting.choice ?? setting.number ?? images.get(name).bytes;
    }
    try {
        play(file, test, Device, options);
        return {result: "pass"};
    } catch (error) {
        return {result: "fail", remark: `${test.name}: ${test.sentence}\n${error.message}`};
    }
}

// The first test beneath this one that has failed, if any.
function cause(outcome, outcomes) {
    if (!("cause" in outcome)) {
        const rests = outcome.test.rests_on.map((name) => outcomes.get(name));
        outcome.cause = rests.map((rest) => cause(rest, outcomes)).find(Boolean) ??
                        rests.find((rest) => rest.result === "fail");
    }
    return outcome.cause;
}

function judge(rule, own, resetFails) {
    const first = (result) => own.find((outcome) => outcome.result === result);
    if (first("fail")) {
        return [rule.evidence === "disputed" ? "unsettled" : "broken", first("fail").remark];
    }
    if (first("blocked")) return ["blocked", `by ${first("blocked").cause.test.rule}`];
    if (rule.describes_reset && resetFails) return ["blocked", "by reset"];
    return first("pass") ? ["pass", ""] : ["untested", own[0].remark];
}

// `folder` is one device's. Returns each test's result, and a verdict on each rule and the corpus.
export function runVectors(folder, Device, wanted = () => true) {
    const outcomes = new Map();
    const rules = new Map();
    const images = new Map();
    for (const group of ["settled", "conditional", "disputed", "corpus"]) {
        const file = JSON.parse(readFileSync(join(folder, `${group}.json`), "utf8"));
        if (file.version !== 1) throw new Error(`${group}.json has version ${file.version}, not 1`);
        if (group !== "corpus") file.rules.forEach((rule) => rules.set(rule.name, rule));
        for (const test of file.tests) {
            const outcome = wanted(test) ? runTest(file, test, Device, images)
                                         : {result: "skipped", remark: "not wanted"};
            outcomes.set(test.name, {...outcome, test, group});
        }
    }
    const tests = [...outcomes.values()];
    const suite = tests.filter((outcome) => outcome.group !== "corpus");
    const failed = suite.filter((outcome) => outcome.result === "fail");
    failed.filter((outcome) => cause(outcome, outcomes)).forEach((it) => (it.result = "blocked"));

    const resetFails = failed.some(({test, result}) => test.rule === "reset" && result === "fail");
    const verdicts = [...rules.values()].map((rule) => {
        const own = suite.filter(({test}) => test.rule === rule.name);
        const [verdict, remark] = judge(rule, own, resetFails);
        return {name: rule.name, summary: rule.summary, verdict, remark};
    });

    // A fault that the suite has named would fail random sequences too, under other names.
    const broken = verdicts.find(({verdict}) => verdict === "broken");
    const corpus = tests.filter((outcome) => outcome.group === "corpus");
    let [verdict, remark] = corpus.length ? judge({}, corpus) : ["untested", "there are none"];
    if (broken && verdict === "broken") [verdict, remark] = ["blocked", `by ${broken.name}`];
    verdicts.push({name: "corpus", summary: "random sequences of settled rules", verdict, remark});
    return {tests, verdicts};
}
