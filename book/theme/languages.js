// mdBook has already highlighted the page by now, and knows none of our languages.
hljs.registerLanguage("hfc", () => ({
    keywords: {
        $pattern: /[A-Za-z_]\w*(-[A-Za-z]\w*)*/,
        keyword: "def rep share nbr if else let in",
        literal: "True False Nil infinity nan",
    },
    contains: [hljs.C_LINE_COMMENT_MODE, hljs.C_BLOCK_COMMENT_MODE, hljs.QUOTE_STRING_MODE, hljs.NUMBER_MODE],
}));

hljs.registerLanguage("fc", () => ({
    aliases: ["proto"],
    keywords: { $pattern: /[^\s()]+/, keyword: "def rep nbr if let let* letfed fun" },
    contains: [hljs.COMMENT(";", "$"), hljs.NUMBER_MODE],
}));

document.querySelectorAll("code.language-hfc, code.language-fc, code.language-proto").forEach(hljs.highlightBlock);
