//! The test attribute of `hd667xx-testbench`. Use it through that crate's prelude.

use proc_macro::TokenStream;
use quote::quote;
use syn::parse::{Parse, ParseStream};
use syn::spanned::Spanned;
use syn::{Error, Expr, Ident, ItemFn, Token, parse_macro_input};

const OPTIONS: [&str; 8] = ["timeout", "seed", "strict", "lockstep", "vcc", "vci", "vlcd", "rf"];

/// `DESIGN, option = value, ...`
struct Arguments {
    design: Expr,
    options: Vec<(Ident, Expr)>,
}

impl Parse for Arguments {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        if input.is_empty() || input.peek2(Token![=]) {
            return Err(input.error("name the design first, as in `#[hdl_test(Chip::Hd66726)]`"));
        }
        let (design, mut options) = (input.parse()?, Vec::new());
        while !input.is_empty() && input.parse::<Token![,]>().map(|_| !input.is_empty())? {
            let name: Ident = input.parse()?;
            if !OPTIONS.iter().any(|option| name == option) {
                let message =
                    format!("there is no option `{name}`; there are {}", OPTIONS.join(", "));
                return Err(Error::new(name.span(), message));
            }
            input.parse::<Token![=]>()?;
            options.push((name, input.parse()?));
        }
        Ok(Arguments { design, options })
    }
}

/// Makes `async fn name(dut: Dut)` a test of a design.
///
/// The design comes first, and is a `Top`, a `Chip` or a `Setup`. Then come the options `timeout`,
/// `seed`, `strict`, `lockstep`, `vcc`, `vci`, `vlcd` and `rf`, as in
/// `#[hdl_test(pager(), timeout = 50.ms(), vci = 3.3)]`. They are the methods of `Testbench`.
#[proc_macro_attribute]
pub fn hdl_test(arguments: TokenStream, item: TokenStream) -> TokenStream {
    let Arguments { design, options } = parse_macro_input!(arguments as Arguments);
    let mut test = parse_macro_input!(item as ItemFn);
    if test.sig.asyncness.is_none() || test.sig.inputs.len() != 1 {
        let message = "a test must have the form `async fn name(dut: Dut)`";
        return Error::new(test.sig.span(), message).into_compile_error().into();
    }
    // Such as `#[ignore]`, which belongs to the function that Cargo runs.
    let attributes = std::mem::take(&mut test.attrs);
    let (name, (options, values)): (_, (Vec<_>, Vec<_>)) =
        (&test.sig.ident, options.into_iter().unzip());
    quote! {
        #[::core::prelude::v1::test]
        #(#attributes)*
        fn #name() {
            let __bench = ::hd667xx_testbench::prelude::Testbench::new(
                ::core::concat!(::core::module_path!(), "::", ::core::stringify!(#name)),
                #design,
            )
            .keep_below(::core::option_env!("CARGO_TARGET_TMPDIR").unwrap_or("target/tmp"))
            #(.#options(#values))*;
            {
                // A check that is not awaited would never run, and the test would pass.
                #[deny(unused_must_use)]
                #test
                __bench.run(#name)
            }
        }
    }
    .into()
}
