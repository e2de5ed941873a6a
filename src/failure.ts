/** Something went wrong that is neither the user's input nor a fault here. Its message is all that people need. */
export class Failure extends Error {
  override readonly name: string = "Failure";
}
