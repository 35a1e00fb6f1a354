// What mdBook leaves out: scrolling by keyboard, copying a command alone, and links to the playground.
(() => {
  const main = document.querySelector("main");

  const scrolls = (box) =>
    box.scrollWidth > box.clientWidth + 1 ||
    (box.closest(".matrix") && box.scrollHeight > box.clientHeight);
  const watcher = new ResizeObserver((entries) => {
    for (const { target } of entries) {
      const box = target.closest(".frame") ?? target;
      if (scrolls(box)) box.tabIndex = 0;
      else box.removeAttribute("tabindex");
      const fits = Number(target.getAttribute("width")) <= box.clientWidth;
      target.closest(".picture")?.classList.toggle("fits", fits);
    }
  });
  for (const box of main.querySelectorAll("pre > code, .rule, .table-wrapper, .frame > *")) {
    watcher.observe(box);
  }
  // The playground adds pictures as it goes.
  new MutationObserver((changes) => {
    const added = changes.flatMap((change) => [...change.addedNodes]);
    for (const node of added)
      if (node.matches?.(".picture")) watcher.observe(node.querySelector("svg"));
  }).observe(main, { childList: true, subtree: true });
  // mdBook turns the page on any arrow that reaches the document.
  main.addEventListener("keydown", (press) => {
    const enlarged = press.target.closest(".enlarge")?.previousElementSibling;
    const box = enlarged ?? press.target.closest('[tabindex="0"]');
    if (!box || !scrolls(box) || !press.key.startsWith("Arrow")) return;
    press.stopPropagation();
    enlarged?.scrollBy({ ArrowLeft: -40, ArrowRight: 40 }[press.key] ?? 0, 0);
  });

  for (const code of main.querySelectorAll("td > code")) {
    code.classList.toggle("is-short", code.textContent.length <= 32);
  }

  for (const cell of main.querySelectorAll("td")) {
    cell.classList.toggle("is-prose", cell.textContent.length > 40);
  }

  /** A command follows a prompt, and goes on inside quotes or after a backslash. */
  const COMMAND = /^\$ ((?:'[^']*'|"(?:\\.|[^"\\])*"|\\.|#[^\n]*|[^\n])*)/gms;
  const commandsIn = (text) => Array.from(text.matchAll(COMMAND), (it) => it[1]);

  // mdBook's button copies the whole block, at once. This swaps the text as it does so.
  let copying;
  const noteCopy = ({ target }) => {
    const code = target.closest(".clip-button")?.closest("pre").querySelector(".language-console");
    copying = code && commandsIn(code.textContent).join("\n");
    setTimeout(() => {
      copying = undefined;
    });
  };
  main.addEventListener("click", noteCopy, { capture: true });
  document.addEventListener("copy", (copy) => {
    if (!copying) return;
    copy.clipboardData.setData("text/plain", copying);
    copy.preventDefault();
  });

  const languages = main.querySelector("[data-playground]")?.dataset.playground.split(" ");
  if (!languages) return;
  const namesProgram = new RegExp(`^semcheck .*(-e |corpus/\\S+\\.(${languages.join("|")}))`, "s");

  function offer(example, states) {
    const links = states.map((state, index) => {
      const link = document.createElement("a");
      link.href = `${path_to_root}playground.html#${new URLSearchParams(state)}`;
      link.textContent = `Open ${states.length > 1 ? `example ${index + 1} ` : ""}in the playground`;
      return link;
    });
    if (links.length === 0) return;
    const line = document.createElement("p");
    line.className = "open-example";
    line.append(...links);
    example.after(line);
  }

  for (const code of main.querySelectorAll("pre > code, figcaption > code")) {
    const [text, is] = [code.textContent, (kind) => code.classList.contains(`language-${kind}`)];
    const [example, language] = [code.closest("pre, figure"), languages.find(is)];
    const book = code.classList.contains("library") ? "library" : "example";
    if (language) offer(example, [{ language, program: text, book }]);
    else if (is("console") || is("sh") || example.matches("figure")) {
      const commands = commandsIn(is("console") ? text : text.replace(/^(?=semcheck)/gm, "$$ "));
      offer(
        example,
        commands.filter((it) => namesProgram.test(it)).map((command) => ({ command })),
      );
    }
  }
})();
