//! Signals that travel together.

/// Declares signals that travel together, as `Name<Out>` in the block that drives them and
/// `Name<In>` in each block that reads them.
///
/// In `update`, `Name::join(&mut self.driver.bundle, &mut self.reader.bundle)` wires two blocks, and
/// `Name::link(&mut self.bundle, &mut self.inner.bundle)` hands an input on to a block inside.
/// rust-hdl's own `LogicInterface` would need a struct for each end.
#[macro_export]
macro_rules! bundle {
    (
        $(#[doc = $doc:expr])*
        $visibility:vis struct $name:ident { $($(#[doc = $note:expr])* $field:ident: $type:ty,)* }
    ) => {
        $(#[doc = $doc])*
        #[derive(Default)]
        $visibility struct $name<D: Direction> {
            $($(#[doc = $note])* pub $field: Signal<D, $type>,)*
        }

        // A design need not both join and link each of its bundles.
        #[allow(dead_code)]
        impl $name<Out> {
            /// Drives `reader`.
            #[inline(always)]
            pub fn join(&mut self, reader: &mut $name<In>) {
                $(self.$field.join(&mut reader.$field);)*
            }

            /// What rust-hdl's macro makes of a call of `join`.
            pub fn join_hdl(_: &str, this: &str, that: &str) -> Vec<ast::VerilogLink> {
                [$(Signal::<Out, $type>::join_hdl(concat!(".", stringify!($field)), this, that)),*].concat()
            }
        }

        impl<D: Direction> LogicJoin for $name<D> {
            fn join_connect(&mut self) {
                $(self.$field.connect();)*
            }
        }

        impl LogicLink for $name<In> {
            #[inline(always)]
            fn link(&mut self, inner: &mut Self) {
                $(self.$field.link(&mut inner.$field);)*
            }

            fn link_hdl(_: &str, this: &str, that: &str) -> Vec<ast::VerilogLink> {
                [$(Signal::<In, $type>::link_hdl(concat!(".", stringify!($field)), this, that)),*].concat()
            }

            fn link_connect_source(&mut self) {}

            fn link_connect_dest(&mut self) {
                self.join_connect();
            }
        }

        impl<D: Direction> Logic for $name<D> {
            fn update(&mut self) {}
        }

        impl<D: Direction> Block for $name<D> {
            fn connect_all(&mut self) {}

            fn update_all(&mut self) {
                $(self.$field.update_all();)*
            }

            fn has_changed(&self) -> bool {
                $(self.$field.has_changed())||*
            }

            fn accept(&self, name: &str, probe: &mut dyn Probe) {
                let docs = &[("", &[$($doc),*][..]), $((stringify!($field), &[$($note),*])),*];
                probe.visit_start_namespace(name, &$crate::WithDocs::new(self, docs));
                $(self.$field.accept(stringify!($field), probe);)*
                probe.visit_end_namespace(name, self);
            }
        }
    };
}
