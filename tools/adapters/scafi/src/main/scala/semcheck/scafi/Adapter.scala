package semcheck.scafi

import com.google.gson.{Gson, GsonBuilder}
import java.io.PrintStream
import scala.collection.JavaConverters._
import scala.collection.mutable
import scala.io.Source
import scala.util.control.NonFatal
import semcheck.scafi.Scafi.{EXPORT, NBR_RANGE, factory}

/** Speaks the conformance protocol for ScaFi. */
object Adapter {
  private val Json: Gson = new GsonBuilder().disableHtmlEscaping().create()

  private val StackBytes: Long = 64L << 20

  def main(args: Array[String]): Unit = {
    val out = new PrintStream(System.out, true, "UTF-8")
    val serve = new Runnable {
      def run(): Unit = for (line <- Source.fromInputStream(System.in, "UTF-8").getLines())
        out.println(Json.toJson(Map(answer(line)).asJava))
    }
    new Thread(null, serve, "adapter", StackBytes).start()
  }

  private def answer(line: String): (String, AnyRef) =
    try "values" -> values(Request.parse(line)).asJava
    catch {
      case Unsupported(why) => "unsupported" -> why
      case _: StackOverflowError => "unsupported" -> "the program is too deep for the adapter"
      case NonFatal(thrown) => "unsupported" -> s"the request cannot be read: $thrown"
    }

  /** A run that throws has the error, as a string, for each value that it did not reach. */
  private def values(request: Request): Seq[String] = {
    val language = new Scafi.Language
    val interpreter = new Interpreter(request, language)
    // A reading is worked out apart, so that it takes no slot of the program's.
    val readings = request.readings.map { case (reading, node) =>
      reading -> language.round(factory.context(0, Map.empty), interpreter.run(node)).root[Any]()
    }
    val sent = mutable.Buffer.empty[(Int, EXPORT)]
    def shown: Seq[String] = sent.map { case (_, export) => Values.show(export.root[Any]()) }
    try {
      for (event <- request.events) {
        val context = contextOf(event, event.sees.map(sent).toMap, readings)
        sent += event.device -> language.round(context, interpreter.run(request.main))
      }
      shown
    } catch {
      case NonFatal(thrown) if !thrown.isInstanceOf[Unsupported] =>
        shown.padTo(request.events.size, Values.show(s"error: ${thrown.getClass.getName}"))
    }
  }

  private def contextOf(
      event: Event,
      heard: Map[Int, EXPORT],
      readings: Map[Reading, Any]
  ): Scafi.CONTEXT = {
    val sensors =
      Map[String, Any]("pick" -> 0.0) ++ event.readings.map(it => it.sensor -> readings(it))
    val ranges = heard.mapValues(_ => 1.0) ++ event.ranges + (event.device -> 0.0)
    factory.context(event.device, heard, sensors, Map(NBR_RANGE -> ranges))
  }
}
