// Given only an entry point, finds the documentation, searches, pages to the end and prints what it saw.
import create from 'alcaeus'
import rdf from '@zazuko/env-node'
import Environment from '@zazuko/env/Environment.js'

const [entryPoint, words] = process.argv.slice(2)
// On a busy machine the server may close an idle connection just as Node reuses it.
const fetchAfresh = (address, options) => {
  const headers = new Headers(options.headers)
  headers.set('Connection', 'close')
  return fetch(address, { ...options, headers })
}
const env = new Environment(create({ fetch: fetchAfresh }), { parent: rdf })
const { hydra } = env.ns
const load = async (address) => (await env.hydra.loadResource(address)).representation.root

const entry = await load(entryPoint)
const documentation = env.hydra.apiDocumentations[0].root
const values = env.clownface().blankNode().addOut(hydra.freetextQuery, words).addOut(hydra.limit, 7)

const pages = []
let address = entry.get(hydra.search).expand(values)
let total
while (address) {
  const collection = await load(address)
  total = collection.totalItems
  pages.push(collection.member.map((member) => member.id.value))
  address = collection.view[0].next?.id.value
}

console.log(JSON.stringify({
  entryPoint: documentation.entrypoint.id.value,
  classes: documentation.supportedClass.map((supported) => supported.title),
  collections: entry.getCollections().length,
  total,
  pages,
}))
