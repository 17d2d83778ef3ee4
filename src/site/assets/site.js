// Adds the search and the choice of theme. Pages are complete without either.
"use strict";

(() => {
  /** @typedef {[name: string, kind: string, address: string, holder: string, summary: string]} Entry */

  const MOST_RESULTS = 50;
  const THEME_KEY = "xscs-theme";
  const root = new URL(".", /** @type {HTMLScriptElement} */ (document.currentScript).src);

  /**
   * @template {keyof HTMLElementTagNameMap} Tag
   * @param {Tag} tag
   * @param {Record<string, string>} attributes
   * @param {(Node | string)[]} children
   */
  function create(tag, attributes, ...children) {
    const element = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.append(...children);
    return element;
  }

  /**
   * Storage may be forbidden, and then a theme lasts for one page.
   * @param {(storage: Storage) => void} action
   */
  function withStorage(action) {
    try {
      action(localStorage);
    } catch (error) {
      if (!(error instanceof DOMException)) throw error;
    }
  }

  function themeButton() {
    const { dataset } = document.documentElement;
    const system = matchMedia("(prefers-color-scheme: dark)");
    const isDark = () => (dataset.theme ? dataset.theme === "dark" : system.matches);
    const button = create("button", { type: "button", title: "Change the theme" });
    const label = () => (button.textContent = isDark() ? "Light" : "Dark");
    button.addEventListener("click", () => {
      const theme = isDark() ? "light" : "dark";
      dataset.theme = theme;
      withStorage((storage) => storage.setItem(THEME_KEY, theme));
      label();
    });
    system.addEventListener("change", label);
    label();
    return button;
  }

  /** @typedef {{entry: Entry, name: string, local: string, text: string}} Candidate */
  /** @type {Promise<Candidate[]> | undefined} */
  let candidates;

  /** The index is loaded when the search is first used, since it can be large. */
  function loadCandidates() {
    candidates ??= new Promise((resolve, reject) => {
      const script = create("script", { src: new URL("search-index.js", root).href });
      script.addEventListener("load", () => resolve(Reflect.get(window, "xscsSearchIndex")));
      script.addEventListener("error", reject);
      document.head.append(script);
    }).then((/** @type {Entry[]} */ entries) =>
      entries.map((entry) => {
        const name = entry[0].toLowerCase();
        const text = `${name} ${entry[3]} ${entry[4]}`.toLowerCase();
        return { entry, name, local: name.slice(name.indexOf(":") + 1), text };
      }),
    );
    return candidates;
  }

  /**
   * Exact names come first, then beginnings, parts of names, and words of the summary.
   * @param {Candidate[]} all
   * @param {string} query
   */
  function find(all, query) {
    const words = query.toLowerCase().split(/[\s/@]+/).filter(Boolean);
    const joined = words.join("");
    const found = [];
    for (const { entry, name, local, text } of all) {
      const rank = [
        local === joined || name === joined,
        local.startsWith(joined) || name.startsWith(joined),
        words.every((word) => name.includes(word)),
        words.every((word) => text.includes(word)),
      ].indexOf(true);
      if (rank >= 0) found.push({ entry, rank, length: local.length });
    }
    /** @param {Entry} entry */
    const isLocal = (entry) => Number(entry[3] !== "");
    found.sort((a, b) => a.rank - b.rank || isLocal(a.entry) - isLocal(b.entry) || a.length - b.length);
    return found.map(({ entry }) => entry);
  }

  /**
   * @param {Entry} entry
   * @param {number} index
   */
  function option([name, kind, address, holder, summary], index) {
    return create(
      "a",
      { id: `result-${index}`, role: "option", tabindex: "-1", href: new URL(address, root).href },
      create("b", { class: kind }, name),
      create("small", {}, kind.replace("-", " ") + (holder && ` in ${holder}`)),
      create("small", {}, summary),
    );
  }

  function searchBox() {
    const input = create("input", {
      type: "search",
      role: "combobox",
      placeholder: matchMedia("(hover: none)").matches ? "Search" : "Search (press /)",
      autocomplete: "off",
      autocapitalize: "off",
      spellcheck: "false",
      "aria-label": "Search the schema",
      "aria-autocomplete": "list",
      "aria-controls": "results",
    });
    const results = create("div", { id: "results", class: "results", role: "listbox", "aria-label": "Results" });
    const box = create("div", { class: "search", role: "search" }, input, results);
    /** @type {HTMLAnchorElement[]} */
    let options = [];
    let selected = 0;

    /** @param {boolean} isOpen */
    function setOpen(isOpen) {
      results.hidden = !isOpen;
      input.setAttribute("aria-expanded", String(isOpen));
    }

    /** @param {number} index */
    function select(index) {
      options[selected]?.removeAttribute("aria-selected");
      selected = (index + options.length) % (options.length || 1);
      options[selected]?.setAttribute("aria-selected", "true");
      options[selected]?.scrollIntoView({ block: "nearest" });
      input.setAttribute("aria-activedescendant", options[selected]?.id ?? "");
    }

    async function update() {
      const all = await loadCandidates().catch(() => undefined);
      const query = input.value.trim();
      const found = all && query ? find(all, query) : [];
      options = found.slice(0, MOST_RESULTS).map(option);
      results.replaceChildren(...options);
      const more = found.length - options.length;
      if (!all) results.append(create("p", {}, "The search index could not be loaded."));
      else if (!found.length) results.append(create("p", {}, "Nothing found."));
      else if (more) results.append(create("p", {}, `and ${more} more`));
      setOpen(query !== "" && document.activeElement === input);
      select(0);
    }

    input.addEventListener("focus", update);
    input.addEventListener("input", update);
    input.addEventListener("blur", () => setOpen(false));
    // A click on a result must not take the focus, or the list would close under it.
    results.addEventListener("mousedown", (event) => event.preventDefault());
    results.addEventListener("click", () => input.blur());
    input.addEventListener("keydown", async (event) => {
      if (event.isComposing) return;
      if (event.key === "ArrowDown" || event.key === "ArrowUp") {
        event.preventDefault();
        select(selected + (event.key === "ArrowDown" ? 1 : -1));
      } else if (event.key === "Escape") {
        input.blur();
      } else if (event.key === "Enter") {
        if (!options.length) await update();
        options[selected]?.click();
      }
    });
    document.addEventListener("keydown", (event) => {
      const isPlain = !(event.ctrlKey || event.metaKey || event.altKey);
      if (event.key === "/" && isPlain && event.target !== input) {
        event.preventDefault();
        input.focus();
        input.select();
      }
    });
    setOpen(false);
    return box;
  }

  // Before the page is drawn, so that it does not flash in the other theme.
  withStorage((storage) => {
    const theme = storage.getItem(THEME_KEY);
    if (theme) document.documentElement.dataset.theme = theme;
  });

  document.addEventListener("DOMContentLoaded", () => {
    document.querySelector("header .site")?.after(searchBox());
    document.querySelector("header")?.append(themeButton());
  });
})();
