// MathJax reads this when it loads. It sees only what MyST marked as maths, so a
// dollar sign in a label or an output stays text.
window.MathJax = {
  tex: { packages: { "[-]": ["noerrors", "noundefined", "require", "html"] } },
  svg: { fontCache: "global", scale: 0.95 },
  options: { enableMenu: false },
  startup: {
    elements: [".math"],
    pageReady: () =>
      MathJax.startup.defaultPageReady().then(() => {
        markWideMaths();
        addEventListener("resize", markWideMaths);
        // Typesetting has moved whatever the address points at.
        document.querySelector(":target")?.scrollIntoView({ behavior: "instant" });
      }),
  },
};

// Inline maths cannot wrap, so on a phone a long formula scrolls by itself.
function markWideMaths() {
  const formulas = [...document.querySelectorAll("article .math:not(.display)")];
  const wide = formulas.map((formula) => {
    const line = formula.closest("p, li, article");
    return formula.querySelector("svg")?.getBoundingClientRect().width > line.clientWidth;
  });
  formulas.forEach((formula, i) => formula.classList.toggle("wide", wide[i]));
}

// A link may point into a folded solution.
function unfoldTarget() {
  const fold = document.getElementById(location.hash.slice(1))?.closest("details");
  if (fold) fold.open = true;
}
addEventListener("hashchange", unfoldTarget);
unfoldTarget();
