package semcheck.scafi

import com.google.gson.{JsonElement, JsonObject, JsonParser}
import scala.collection.JavaConverters._

final case class Definition(name: String, params: List[String], body: Node)

final case class Reading(sensor: String, text: String)

final case class Event(
    device: Int,
    sees: List[Int],
    readings: List[Reading],
    ranges: Map[Int, Double]
)

/** Each sensor has its own copy of a reading, since two may take it at different types. */
final case class Request(
    defs: List[Definition],
    main: Node,
    readings: Map[Reading, Node],
    events: List[Event]
)

object Request {
  def parse(line: String): Request = {
    val request = JsonParser.parseString(line).getAsJsonObject
    val ast = request.getAsJsonObject("ast")
    val events = objects(request, "events").map(event)
    val readings = events.flatMap(_.readings).distinct.map { reading =>
      reading -> node(ast.getAsJsonObject("readings").getAsJsonObject(reading.text))
    }
    val defs = objects(ast, "defs").map { json =>
      Definition(json.get("name").getAsString, params(json), node(json.getAsJsonObject("body")))
    }
    Request(defs, node(ast.getAsJsonObject("main")), readings.toMap, events)
  }

  private def event(json: JsonObject): Event = Event(
    device(json.get("device").getAsString),
    items(json, "sees").map(_.getAsInt),
    // `random` is no sensor, and a program that calls it is refused by name.
    texts(json, "sensors").map(Reading.tupled).filter(_.sensor != "random"),
    texts(json, "ranges").map { case (other, range) => device(other) -> Values.number(range) }.toMap
  )

  private def device(id: String): Int =
    if (BigInt(id).isValidInt) id.toInt else throw Unsupported("a device's id is no `Int`")

  private def node(json: JsonObject): Node = {
    def text(key: String): String = json.get(key).getAsString
    def child(key: String): Node = node(json.getAsJsonObject(key))
    text("kind") match {
      case "num" => Node.Literal(Values.number(text("value")))
      case "bool" => Node.Literal(json.get("value").getAsBoolean)
      case "string" => Node.Literal(text("value"))
      case "nil" => Node.Literal(Nil)
      case "var" => Node.Var(text("name"))
      case "def" => Node.Def(text("name"))
      case "builtin" => Node.Builtin(text("name"), Nil)
      case "lifted" => Node.Builtin(text("name"), items(json, "fields").map(_.getAsBoolean))
      case "sensor" => Node.Sensor(text("name"))
      case "lambda" => Node.Lambda(json.get("id").getAsInt, params(json), child("body"))
      case "call" => Node.Call(child("function"), objects(json, "args").map(node))
      case "nbr" => Node.Nbr(child("body"))
      case "rep" => Node.Rep(child("init"), text("var"), child("body"))
      case "if" => Node.If(child("guard"), child("then"), child("else"))
      case "let" => Node.Let(text("var"), child("value"), child("body"))
      case other => throw Unsupported(s"there is no $other")
    }
  }

  private def params(json: JsonObject): List[String] = items(json, "params").map(_.getAsString)

  private def items(json: JsonObject, key: String): List[JsonElement] =
    json.getAsJsonArray(key).asScala.toList

  private def objects(json: JsonObject, key: String): List[JsonObject] =
    items(json, key).map(_.getAsJsonObject)

  private def texts(json: JsonObject, key: String): List[(String, String)] =
    Option(json.getAsJsonObject(key)).toList
      .flatMap(_.entrySet.asScala)
      .map(entry => entry.getKey -> entry.getValue.getAsString)
}
