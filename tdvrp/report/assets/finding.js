// Lists of stops to look at: by their slack, by their chance of being late, or by a search.

// Classes of stops by the time that they have to spare. The first holds those that are late.
const slackClasses = (() => {
  const inTime = deadlines.filter((stop) => !stop.late);
  const step = roundStep(Math.max(most(inTime.map((stop) => stop.slack)), 1) / 12);
  const labels = plan.hour ? [2, 5, 15, 30, 60, 120] : [1, 2, 3, 4, 5, 6].map((k) => k * step);
  const limits = [-Infinity, ...labels.map((m) => (plan.hour ? (m * plan.hour) / 60 : m)), Infinity];
  const extent = (k) => {
    if (k === labels.length) return `${duration(limits[k])} or more`;
    return `${k ? `${duration(limits[k])} to ` : ""}under ${duration(limits[k + 1])}`;
  };
  return [
    { label: "late", title: "Late", stops: deadlines.filter((stop) => stop.late) },
    ...limits.slice(1).map((limit, k) => ({
      label: k < labels.length ? `< ${number(labels[k], 1)}` : "more",
      title: `${capital(extent(k))} to spare`,
      stops: inTime.filter((stop) => stop.slack >= limits[k] && stop.slack < limit),
    })),
  ];
})();

const riskiest = allServices.filter((stop) => stop.chance > 0).sort((a, b) => b.chance - a.chance);

const LETTERS = { ß: "ss", æ: "a", œ: "o", ø: "o", ł: "l", đ: "d", ı: "i", ae: "a", oe: "o", ue: "u" };

// The words of a text, without case, accents or apostrophes. Müller and Mueller become the same.
function wordsOf(text) {
  const plain = text.normalize("NFKD").toLowerCase().replace(/[\p{M}'’‘`´ʼ]/gu, "");
  return plain.replace(/[ßæœøłđı]|[aou]e/g, (letters) => LETTERS[letters]).match(/\p{L}+|\p{N}+/gu) ?? [];
}

// How well an entry matches these words: 0 is best, and Infinity is not at all.
function distanceTo(words, entry) {
  entry.fields ??= [entry.item ?? entry.name, isCoordinates(entry.place) ? "" : entry.place ?? "",
    ...ownColumns(entry).map(([, text]) => text)].map(wordsOf);
  entry.runs ??= entry.fields.map((field) => field.join(""));
  if (!words.every((word) => entry.runs.some((run) => run.includes(word)))) return Infinity;
  const [run, phrase, own] = [words.join(""), ` ${words.join(" ")} `, entry.fields.flat()];
  return [
    entry.runs[0] === run,
    entry.runs.includes(run),
    entry.fields.some((field) => ` ${field.join(" ")} `.includes(phrase)),
    words.every((word) => own.includes(word)),
    entry.runs.some((text) => text.includes(run)),
    true,
  ].indexOf(true);
}

// Of an item's stops, people mean its delivery, and the last try at that.
const byRelevance = (a, b) => (a.action === "pickup") - (b.action === "pickup") || !!a.past - !!b.past;

// The tours, stops and unserved items that have every word of the query, the best matches first.
function search(query) {
  const words = wordsOf(query);
  const matches = (words.length ? [...plan.tours, ...allServices, ...plan.unserved] : [])
    .map((entry) => ({ entry, distance: distanceTo(words, entry) }))
    .filter(({ distance }) => distance < Infinity);
  const isExact = ({ entry }) => (entry.item ?? entry.name) === query.trim();
  matches.sort((a, b) => a.distance - b.distance || isExact(b) - isExact(a) || byRelevance(a.entry, b.entry));
  return matches.map(({ entry }) => entry);
}
