//! A signer behind a UART.
