package semcheck.protelis;

/** The case cannot be written in Protelis. */
final class Unsupported extends RuntimeException {
  private static final long serialVersionUID = 1;

  Unsupported(String why) {
    super(why);
  }
}
