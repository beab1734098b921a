use mqqsig_model::{Params, SecretKey};

#[test]
fn a_digest_goes_in_and_its_signature_comes_out() -> Result<(), Box<dyn std::error::Error>> {
    let key = SecretKey::from_seed(Params::default(), "example");
    let digest = key.params().digest(b"hello");

    let mut core = mqqsig_sim::linked!("mqqsig_signer")?;
    let (clk, rst, valid) = (core.pin("clk")?, core.pin("rst")?, core.pin("s_axis_tvalid")?);
    core.set_bit(rst, true);
    core.tick(clk)?;
    core.set_bit(rst, false);

    assert!(core.bit(core.pin("s_axis_tready")?));
    core.set(core.pin("s_axis_tdata")?, &digest);
    core.set_bit(valid, true);
    core.tick(clk)?;
    core.set_bit(valid, false);

    // The sink is not ready, so the signature waits on the bus.
    for _ in 0..50 {
        core.tick(clk)?;
    }
    assert!(core.bit(core.pin("m_axis_tvalid")?));
    assert_eq!(core.get(core.pin("m_axis_tdata")?), key.sign_digest(&digest)?);
    Ok(())
}
