//! The characters beyond ASCII, in maths mode.

/// Those around which LaTeX leaves space.
const OPERATORS: &str = r"
    → \rightarrow  ← \leftarrow  ↦ \mapsto  ⟼ \longmapsto  ↠ \twoheadrightarrow  ↣ \rightarrowtail
    ⇒ \Rightarrow  ⇓ \Downarrow  ⇝ \rightsquigarrow  ⊢ \vdash  ⊨ \models  ∈ \in  ∉ \notin
    ⊆ \subseteq  ≠ \neq  ≤ \leq  ≥ \geq  ≈ \approx  ≡ \equiv  ≫ \gg  ≺ \prec  ∘ \circ  · \cdot
    × \times  ÷ \div  − -  ∧ \wedge  ∨ \vee  ∪ \cup  ∩ \cap  ∖ \setminus  ⊗ \otimes  ▷ \triangleright";

const OTHERS: &str = r"
    α \alpha  β \beta  γ \gamma  δ \delta  ε \varepsilon  η \eta  θ \theta  κ \kappa  λ \lambda  μ \mu
    ν \nu  π \pi  ρ \rho  σ \sigma  τ \tau  φ \phi  χ \chi  ψ \psi  ω \omega  Γ \Gamma  Δ \Delta
    Θ \Theta  Λ \Lambda  Π \Pi  Σ \Sigma  Φ \Phi  Ψ \Psi  Ω \Omega  ℓ \ell  ℂ \mathbb{C}  𝔸 \mathbb{A}
    𝒟 \mathcal{D}  ā \bar{a}  ē \bar{e}  ī \bar{\imath}  ¬ \neg  ∀ \forall  ∃ \exists  ∅ \emptyset
    ∞ \infty  ⊥ \bot  ⊤ \top  • {\bullet}  □ {\square}  … \ldots  ⟨ \langle  ⟩ \rangle  ⟦ \llbracket
    ⟧ \rrbracket  ⌊ \lfloor  ⌋ \rfloor  ⌈ \lceil  ⌉ \rceil  ′ '  ″ ''  ‴ '''  ’ \text{'}  – \text{--}
    — \text{---}  ₀ {}_0  ₁ {}_1  ₂ {}_2  ₙ {}_n  ᵢ {}_i  ⁻ {}^{-}";

fn find(table: &'static str, wanted: char) -> Option<&'static str> {
    let mut words = table.split_whitespace();
    std::iter::from_fn(|| words.next().zip(words.next()))
        .find_map(|(symbol, command)| symbol.starts_with(wanted).then_some(command))
}

pub fn is_operator(symbol: char) -> bool {
    find(OPERATORS, symbol).is_some()
}

/// A character that pdfLaTeX may lack is shown by its number.
pub fn command(symbol: char) -> String {
    find(OPERATORS, symbol)
        .or_else(|| find(OTHERS, symbol))
        .map_or_else(|| format!(r"\text{{[U+{:04X}]}}", u32::from(symbol)), String::from)
}
