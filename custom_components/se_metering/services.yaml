# Generated from metadata/.
{}
