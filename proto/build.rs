fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=faultline.proto");
    let schema = protox::compile(["faultline.proto"], ["."])?;
    tonic_prost_build::configure().build_transport(false).compile_fds(schema)?;
    Ok(())
}
