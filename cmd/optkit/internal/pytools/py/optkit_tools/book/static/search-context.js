// Shows each search result with the words around the match. Sphinx would fetch the
// page for that, which a browser refuses on disk; search-text.js holds the prose.
(() => {
  const query = new URLSearchParams(location.search).get("q") ?? "";
  const terms = query.toLowerCase().split(/\s+/).filter(Boolean);
  const reach = 110;

  function addContext(result) {
    const link = result.querySelector("a");
    const [page, anchor] = link.getAttribute("href").split("#");
    const sections = (window.optkitSearchText[page] ?? []).filter(([id]) => !anchor || id === anchor);
    for (const term of [terms.join(" "), ...terms]) {
      for (const [id, text] of sections) {
        const at = text.toLowerCase().indexOf(term);
        if (at < 0) continue;
        const end = at + term.length;
        const match = document.createElement("mark");
        match.textContent = text.slice(at, end);
        const before = at > reach ? "…" + text.slice(at - reach, at).replace(/^\S*/, "") : text.slice(0, at);
        const after = text.length > end + reach ? text.slice(end, end + reach).replace(/\S*$/, "…") : text.slice(end);
        const context = document.createElement("p");
        context.className = "context";
        context.append(before, match, after);
        result.append(context);
        link.href = `${page}#${id}`;
        return;
      }
    }
  }

  // Sphinx scores a word the same however often it occurs. Favour pages that dwell on it.
  document.addEventListener("DOMContentLoaded", () => {
    Scorer.score = ([page, , , , score]) => {
      const prose = (window.optkitSearchText[`${page}.html`] ?? []).map(([, text]) => text).join(" ");
      return score + 2 * Math.log(prose.toLowerCase().split(terms.join(" ")).length);
    };
  });

  new MutationObserver((changes) => {
    for (const { addedNodes } of changes) {
      for (const node of addedNodes) if (node.nodeName === "LI") addContext(node);
    }
  }).observe(document.getElementById("search-results"), { childList: true, subtree: true });
})();
