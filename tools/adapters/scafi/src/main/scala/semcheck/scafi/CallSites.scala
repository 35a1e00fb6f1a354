package semcheck.scafi

import scala.collection.mutable

/** A place in the source at which `aggregate` is called. */
trait CallSite {
  def aggregate(language: Scafi.Language)(body: => Any): Any
}

final class CopiedCallSite extends CallSite {
  def aggregate(language: Scafi.Language)(body: => Any): Any = language.aggregate(body)
}

/** Gives each function of one program the place of its own that it would have if it were compiled.
  *
  * ScaFi tells functions apart by the stack frame that calls `aggregate`. A frame names its class
  * loader, so each place is a copy of one class, in a loader with another name.
  */
final class CallSites {
  private val taken = mutable.Map.empty[Any, CallSite]

  def of(function: Any): CallSite = taken.getOrElseUpdate(function, CallSites.all(taken.size))
}

private object CallSites {
  private val original = classOf[CopiedCallSite]
  private val bytes = original.getResourceAsStream("CopiedCallSite.class").readAllBytes()

  private final class Loader(name: String) extends ClassLoader(name, original.getClassLoader) {
    val copy: Class[_] = defineClass(original.getName, bytes, 0, bytes.length)
  }

  val all: Stream[CallSite] = Stream.from(0).map { number =>
    new Loader(s"site $number").copy.getConstructor().newInstance().asInstanceOf[CallSite]
  }
}
