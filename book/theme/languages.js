// mdBook has already highlighted the page by now, and knows none of our languages.
const infix = (keywords) => () => ({
    keywords: {
        $pattern: /[A-Za-z_]\w*(-[A-Za-z]\w*)*/,
        keyword: `def if else let in import nbr ${keywords}`,
        literal: "True False Nil infinity nan",
    },
    contains: [hljs.C_LINE_COMMENT_MODE, hljs.C_BLOCK_COMMENT_MODE, hljs.QUOTE_STRING_MODE, hljs.NUMBER_MODE],
});
hljs.registerLanguage("hfc", infix("rep share"));
hljs.registerLanguage("xc", infix("val fun return send retsend exchange old spawn"));

hljs.registerLanguage("fc", () => ({
    aliases: ["proto"],
    keywords: { $pattern: /[^\s()]+/, keyword: "def rep nbr if let let* letfed fun" },
    contains: [hljs.COMMENT(";", "$"), hljs.NUMBER_MODE],
}));

document.querySelectorAll("code.language-hfc, code.language-xc, code.language-fc, code.language-proto").forEach(hljs.highlightBlock);
