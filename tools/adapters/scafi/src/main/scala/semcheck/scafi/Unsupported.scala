package semcheck.scafi

/** The request cannot be put to ScaFi. */
final case class Unsupported(why: String) extends RuntimeException(why)
